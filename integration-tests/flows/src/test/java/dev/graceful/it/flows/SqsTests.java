// This file is only for Spring Boot 4.
package dev.graceful.it.flows;

import java.net.URI;
import java.time.Duration;
import java.util.List;
import java.util.Map;

import org.elasticmq.rest.sqs.SQSRestServer;
import org.elasticmq.rest.sqs.SQSRestServerBuilder;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import software.amazon.awssdk.auth.credentials.AwsBasicCredentials;
import software.amazon.awssdk.auth.credentials.StaticCredentialsProvider;
import software.amazon.awssdk.regions.Region;
import software.amazon.awssdk.services.sqs.SqsClient;
import software.amazon.awssdk.services.sqs.model.QueueAttributeName;
import tools.jackson.databind.JsonNode;

import dev.graceful.testing.Difference;
import dev.graceful.testing.Fork;
import dev.graceful.testing.ForkedApp;
import dev.graceful.testing.Parity;
import dev.graceful.testing.Ports;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

/**
 * The SQS listeners of Spring Cloud AWS, on ElasticMQ.
 */
@Tag("slow")
class SqsTests {

	private static final Map<String, String> QUEUES = Map.of("orders", "-orders", "fifo", ".fifo", "late", "-late",
			"own", "-own");

	private static SQSRestServer server;

	private static SqsClient sqs;

	private static String endpoint;

	@BeforeAll
	static void startServer() {
		int port = Ports.free();
		endpoint = "http://127.0.0.1:" + port;
		server = SQSRestServerBuilder.withInterface("127.0.0.1").withPort(port).start();
		server.waitUntilStarted();
		sqs = SqsClient.builder()
			.endpointOverride(URI.create(endpoint))
			.region(Region.US_EAST_1)
			.credentialsProvider(StaticCredentialsProvider.create(AwsBasicCredentials.create("test", "test")))
			.build();
	}

	@AfterAll
	static void stopServer() {
		sqs.close();
		server.stopAndWait();
	}

	private static Fork app(int pollSeconds) {
		return Runs.fork(SqsApp.class, "sqs")
			.environment("AWS_EC2_METADATA_DISABLED", "true")
			.properties("spring.cloud.aws.endpoint=" + endpoint, "spring.cloud.aws.region.static=us-east-1",
					"spring.cloud.aws.credentials.access-key=test", "spring.cloud.aws.credentials.secret-key=test",
					"spring.cloud.aws.sqs.listener.max-delay-between-polls=1s",
					"spring.cloud.aws.sqs.listener.poll-timeout=" + pollSeconds + "s");
	}

	@Test
	void messagesInHandAreAcknowledgedAndLongPollsDoNotHoldTheExit() {
		QUEUES.values().forEach((queue) -> send("restart" + queue, 28));
		send("restart-manual", 1);
		Fork fork = app(20).properties("it.id=restart");
		try (ForkedApp first = fork.start()) {
			QUEUES.keySet().forEach((source) -> first.awaitOutput("began " + source + " "));
			first.awaitOutput("began manual 0;");
			await().until(() -> Runs.began("orders", first).size() == 15);
			Runs.interrupt(first);
			// To a poll that is still open, while a job holds WORKERS.
			first.awaitOutput(Work.CLOSING);
			send("restart-quiet", 1);
			Runs.assertEndsCleanly(first);
			assertThat(first.timeToExit()).isLessThan(Duration.ofSeconds(12));
			assertThat(Runs.done("orders", first)).hasSizeLessThan(28);
			QUEUES.forEach((source, queue) -> assertThat(left("restart" + queue)).as(source)
				.containsExactly(28 - Runs.done(source, first).size(), 0));
			assertThat(left("restart-manual")).containsExactly(0, 0);
			assertThat(left("restart-quiet")).containsExactly(0, 0);
			try (ForkedApp second = fork.properties(ColdStart.PROPERTIES).start()) {
				ColdStart.assertNothingBeganEarly(second);
				second.tell("go");
				await().atMost(Duration.ofSeconds(30))
					.until(() -> QUEUES.keySet()
						.stream()
						.allMatch((source) -> Runs.done(source, first, second).size() >= 28));
				second.signal("TERM");
				Runs.assertEndsCleanly(second);
				System.out.println("Exit with every poll open: " + second.timeToExit());
				assertThat(second.timeToExit()).isLessThan(Duration.ofSeconds(10));
				QUEUES.forEach((source, queue) -> {
					assertThat(Runs.done(source, first, second)).containsExactlyInAnyOrderElementsOf(Runs.numbers(28));
					assertThat(left("restart" + queue)).as(source).containsExactly(0, 0);
				});
				assertThat(Runs.done("fifo", first, second)).isEqualTo(Runs.numbers(28));
			}
		}
	}

	@Test
	void listenerThatDoesNotFinishIsNamed() {
		send("hung-late", 2);
		try (ForkedApp app = app(20).properties("it.id=hung", "graceful.timeout=4s", "graceful.phases.flush.reserve=1s")
			.start()) {
			Runs.numbers(2).forEach((number) -> app.awaitOutput("began late " + number + ";"));
			app.signal("TERM");
			JsonNode abandoned = Runs.abandoned(app, "sqs");
			assertThat(abandoned.path("count").asInt()).isEqualTo(2);
			assertThat(abandoned.path("oldest").toString()).contains("listener 'late' of [hung-late]")
				.doesNotContain("orders");
			assertThat(left("hung-late")).as("not acknowledged").containsExactly(0, 2);
		}
	}

	@Test
	void shutdownTimeoutOfTheUserHoldsAndItsCutIsReported() {
		send("cut-own", 1);
		try (ForkedApp app = app(20).properties("it.id=cut", "it.patience=500").start()) {
			app.awaitOutput("began own 0;");
			app.signal("TERM");
			assertThat(Runs.abandoned(app, "sqs").path("oldest").valueStream().map(JsonNode::asString))
				.containsExactly("listener 'own' of [cut-own]");
			assertThat(app.timeToExit()).isLessThan(Duration.ofSeconds(12));
		}
	}

	@Test
	void listenersLookAndEndAsWithoutTheStarter() throws Exception {
		Parity.of((side) -> {
			send(side.id() + "-orders", 3);
			try (ForkedApp app = side.prepare(app(2)).start()) {
				Runs.numbers(3).forEach((number) -> app.awaitOutput("began orders " + number + ";"));
				Runs.interrupt(app);
				side.awaitExit(app);
				side.saw("handled", Runs.done("orders", app).size());
				side.saw("left", left(side.id() + "-orders"));
			}
		})
			.both("exit", "clean")
			.both("handled", 3)
			.both("left", List.of(0, 0))
			.except(Difference.STAND_INS, "interceptors", 1)
			.assertSame();
	}

	private static void send(String queue, int count) {
		boolean fifo = queue.endsWith(".fifo");
		String url = sqs
			.createQueue((request) -> request.queueName(queue)
				.attributes(fifo ? Map.of(QueueAttributeName.FIFO_QUEUE, "true") : Map.of()))
			.queueUrl();
		for (String number : Runs.numbers(count)) {
			sqs.sendMessage((request) -> request.queueUrl(url)
				.messageBody(number)
				.messageGroupId(fifo ? "group" : null)
				.messageDeduplicationId(fifo ? number : null));
		}
	}

	/**
	 * Count the messages that wait, and those that were received but not acknowledged.
	 */
	private static List<Integer> left(String queue) {
		String url = sqs.getQueueUrl((request) -> request.queueName(queue)).queueUrl();
		Map<QueueAttributeName, String> counts = sqs
			.getQueueAttributes((request) -> request.queueUrl(url).attributeNames(QueueAttributeName.ALL))
			.attributes();
		return List.of(Integer.valueOf(counts.get(QueueAttributeName.APPROXIMATE_NUMBER_OF_MESSAGES)),
				Integer.valueOf(counts.get(QueueAttributeName.APPROXIMATE_NUMBER_OF_MESSAGES_NOT_VISIBLE)));
	}

}
