package dev.graceful.it.core;

import java.time.Duration;
import java.util.concurrent.TimeUnit;

import org.apache.catalina.Context;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import tools.jackson.databind.JsonNode;

import org.springframework.beans.factory.annotation.Autowired;
import org.springframework.boot.test.context.SpringBootTest;
import org.springframework.boot.test.web.server.LocalServerPort;
import org.springframework.boot.tomcat.TomcatWebServer;
import org.springframework.boot.web.server.context.WebServerApplicationContext;
import org.springframework.boot.webmvc.test.autoconfigure.AutoConfigureMockMvc;
import org.springframework.test.web.servlet.MockMvc;
import org.springframework.test.web.servlet.request.MockMvcRequestBuilders;

import dev.graceful.InFlightTracker;
import dev.graceful.testing.HttpConnection;

import static org.assertj.core.api.Assertions.assertThat;

/**
 * Each request holds one ticket until its response is complete.
 */
@SpringBootTest(classes = TrackedApp.class, webEnvironment = SpringBootTest.WebEnvironment.RANDOM_PORT,
		properties = { "server.address=127.0.0.1", "management.endpoints.web.exposure.include=graceful" })
@AutoConfigureMockMvc
class RequestTrackingTests {

	private static final Duration PATIENCE = Duration.ofSeconds(30);

	@LocalServerPort
	int port;

	@Autowired
	TrackedApp app;

	@Autowired
	InFlightTracker tracker;

	@AfterEach
	void noTicketIsLeft() throws InterruptedException {
		assertThat(this.tracker.awaitIdle(PATIENCE)).isTrue();
	}

	@ParameterizedTest
	@CsvSource({ "/plain, 200", "/callable, 200", "/deferred, 200", "/twice-async, 200", "/streaming, 200",
			"/throws, 500", "/missing, 404", "/async-throws, 500", "/async-timeout, 503" })
	void requestIsCountedOnceUntilItsLastByte(String path, int status) throws Exception {
		try (HttpConnection connection = new HttpConnection(this.port)) {
			hold(connection, path);
			assertThat(this.tracker.getOldest(10)).filteredOn((work) -> work.kind().equals("http"))
				.extracting(InFlightTracker.Work::name)
				.containsExactly("GET " + path);
			this.app.proceed.release();
			assertThat(connection.receive()).extracting("status", "body").containsExactly(status, "done");
		}
	}

	@ParameterizedTest
	@ValueSource(strings = { "/plain", "/deferred", "/streaming" })
	void requestWhoseClientHangsUpEndsWithItsHandler(String path) throws Exception {
		try (HttpConnection connection = new HttpConnection(this.port)) {
			hold(connection, path);
			connection.socket().setSoLinger(true, 0);
		}
		// The second is for the error page, should the failed write lead there.
		this.app.proceed.release(2);
		assertThat(this.tracker.awaitIdle(PATIENCE)).isTrue();
		this.app.proceed.drainPermits();
		this.app.arrived.drainPermits();
	}

	@Test
	void nameHasNeitherQueryNorSessionNorControlCharacters() throws Exception {
		try (HttpConnection connection = new HttpConnection(this.port)) {
			hold(connection, "/plain;jsessionid=secret?token=secret", "X-Request-Id: a\t\"b\"" + "c".repeat(500));
			JsonNode oldest = HttpConnection.get(this.port, "/actuator/graceful").json().path("oldest");
			this.app.proceed.release();
			assertThat(oldest).hasSize(1);
			assertThat(oldest.at("/0/name").asString()).isEqualTo("GET /plain [a?\"b\"" + "c".repeat(95) + "...]");
		}
	}

	@Test
	void endpointShowsThePlanBeforeAShutdown() {
		JsonNode plan = HttpConnection.get(this.port, "/actuator/graceful").json();
		assertThat(plan.path("state").asString()).isEqualTo("RUNNING");
		assertThat(plan.path("phases")
			.valueStream()
			.map((phase) -> phase.path("phase").asString() + " " + phase.path("budgetMillis"))).containsExactly(
					"ANNOUNCE 14750", "TRAFFIC 15000", "REQUESTS 17500", "WORKERS 20000", "FLUSH 22500", "CLOSE 23575");
		assertThat(plan.findValuesAsString("name")).containsSubsequence("graceful.traffic", "graceful.requests",
				"graceful.work", "graceful.metrics");
	}

	@Test
	void endpointShowsWhichExecutorsAreDrained() {
		JsonNode executors = HttpConnection.get(this.port, "/actuator/graceful").json().path("executors");
		assertThat(executors.at("/applicationTaskExecutor/drain").asString()).isEqualTo("DRAINED");
	}

	@Test
	void mockRequestThatNeverCompletesCannotHoldUpTheEndOfASuite(@Autowired MockMvc mvc) throws Exception {
		assertThat(mvc.perform(MockMvcRequestBuilders.get("/unfinished")).andReturn().getRequest().isAsyncStarted())
			.isTrue();
		assertThat(this.tracker.getCounts()).containsEntry("http", 0);
	}

	// One would make Tomcat build an event for every attribute of every request.
	@Test
	void embeddedServerGetsNoRequestListener(@Autowired WebServerApplicationContext context) {
		Context servlets = (Context) ((TomcatWebServer) context.getWebServer()).getTomcat().getHost().findChild("");
		assertThat(servlets.getApplicationEventListeners()).isEmpty();
	}

	private void hold(HttpConnection connection, String path, String... headers) throws Exception {
		connection.send("GET", path, "", headers);
		assertThat(this.app.arrived.tryAcquire(30, TimeUnit.SECONDS)).isTrue();
	}

}
