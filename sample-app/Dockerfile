# The image that config/kubernetes/deployment.yaml names. See docs/kubernetes.md.
# Any base will do that has a shell and Java 17 or later on its PATH.
ARG BASE=eclipse-temurin:17-jre
FROM ${BASE}

RUN mkdir /data && chown 10001:10001 /data
COPY target/sample-app.jar /app/sample-app.jar

ENV ORDERS_DATA_DIR=/data
USER 10001:10001
EXPOSE 8080
STOPSIGNAL SIGTERM

# A list, so that Java is process 1: a shell in its place would not pass the signal on.
ENTRYPOINT ["java", "-XX:MaxRAMPercentage=50", "-jar", "/app/sample-app.jar"]
