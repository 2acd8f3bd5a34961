package dev.graceful.it.core;

import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;

import org.apache.catalina.Context;
import org.apache.catalina.LifecycleException;
import org.apache.catalina.startup.Tomcat;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

import org.springframework.boot.builder.SpringApplicationBuilder;
import org.springframework.boot.web.servlet.support.SpringBootServletInitializer;
import org.springframework.context.ApplicationContext;
import org.springframework.web.context.support.WebApplicationContextUtils;

import dev.graceful.InFlightTracker;
import dev.graceful.ShutdownManager;
import dev.graceful.ShutdownReport;
import dev.graceful.testing.HttpConnection;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

/**
 * In a container that the application does not own.
 */
class WarTests {

	private static final Duration PATIENCE = Duration.ofSeconds(30);

	private final Tomcat tomcat = new Tomcat();

	private ApplicationContext context;

	private TrackedApp app;

	@BeforeEach
	void deploy(@TempDir Path directory) throws LifecycleException {
		this.tomcat.setBaseDir(directory.toString());
		this.tomcat.setPort(0);
		this.tomcat.getConnector().setProperty("address", "127.0.0.1");
		Context war = this.tomcat.addContext("/shop", directory.toString());
		war.addServletContainerInitializer((classes, servletContext) -> new Initializer().onStartup(servletContext),
				null);
		this.tomcat.start();
		this.context = WebApplicationContextUtils.getRequiredWebApplicationContext(war.getServletContext());
		this.app = this.context.getBean(TrackedApp.class);
	}

	@AfterEach
	void stopContainer() throws LifecycleException {
		this.tomcat.stop();
		this.tomcat.destroy();
	}

	@Test
	void eachRequestIsCountedUntilItsResponseIsComplete() throws Exception {
		InFlightTracker tracker = this.context.getBean(InFlightTracker.class);
		for (String path : List.of("/plain", "/callable", "/twice-async", "/streaming", "/throws", "/missing")) {
			try (HttpConnection connection = hold(path)) {
				assertThat(tracker.getCounts()).as(path).containsEntry("http", 1);
				this.app.proceed.release();
				assertThat(connection.receive().body()).as(path).isEqualTo("done");
			}
			assertThat(tracker.awaitIdle(PATIENCE)).as(path).isTrue();
		}
	}

	@Test
	void shutdownFinishesItsRequestsAndLeavesTheContainerRunning() throws Exception {
		ShutdownManager manager = this.context.getBean(ShutdownManager.class);
		try (HttpConnection connection = hold("/deferred")) {
			CompletableFuture<ShutdownReport> report = manager.shutdown("undeploy");
			await().until(() -> HttpConnection.get(port(), "/shop/quick").status() == 503);
			assertThat(report).isNotDone();
			this.app.proceed.release();
			assertThat(connection.receive().body()).isEqualTo("done");
			assertThat(report.get(30, TimeUnit.SECONDS).outcome()).isEqualTo(ShutdownReport.Outcome.CLEAN);
		}
		assertThat(HttpConnection.get(port(), "/other").status()).isEqualTo(404);
	}

	@Test
	void subscriptionEndsAfterAWholeEvent() throws Exception {
		try (HttpConnection stream = hold("/subscription")) {
			CompletableFuture<ShutdownReport> report = this.context.getBean(ShutdownManager.class).shutdown("undeploy");
			assertThat(stream.receive().body()).isEqualTo("data: first\n\n");
			assertThat(report.get(30, TimeUnit.SECONDS).outcome()).isEqualTo(ShutdownReport.Outcome.CLEAN);
		}
	}

	private HttpConnection hold(String path) throws Exception {
		HttpConnection connection = new HttpConnection(port()).send("GET", "/shop" + path, "");
		assertThat(this.app.arrived.tryAcquire(30, TimeUnit.SECONDS)).as(path).isTrue();
		return connection;
	}

	private int port() {
		return this.tomcat.getConnector().getLocalPort();
	}

	static class Initializer extends SpringBootServletInitializer {

		@Override
		protected SpringApplicationBuilder configure(SpringApplicationBuilder builder) {
			return builder.sources(TrackedApp.class).properties("graceful.streams.endless-paths=/subscription");
		}

	}

}
