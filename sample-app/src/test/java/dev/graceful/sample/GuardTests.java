package dev.graceful.sample;

import java.io.ByteArrayInputStream;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpRequest.BodyPublishers;
import java.net.http.HttpResponse;
import java.net.http.HttpResponse.BodyHandlers;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CountDownLatch;
import java.util.stream.Stream;

import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;
import org.junit.jupiter.api.io.TempDir;

import org.springframework.boot.SpringApplication;
import org.springframework.boot.test.system.CapturedOutput;
import org.springframework.boot.test.system.OutputCaptureExtension;
import org.springframework.context.ConfigurableApplicationContext;
import org.springframework.context.annotation.Bean;
import org.springframework.web.servlet.function.RouterFunction;
import org.springframework.web.servlet.function.RouterFunctions;
import org.springframework.web.servlet.function.ServerResponse;

import dev.graceful.InFlightTracker;
import dev.graceful.ShutdownManager;
import dev.graceful.ShutdownPhase;
import dev.graceful.ShutdownReport;
import dev.graceful.ShutdownTask;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

/**
 * Tests for the guards, on a real server.
 */
@ExtendWith(OutputCaptureExtension.class)
class GuardTests {

	private static final String SHOP = "https://shop.example";

	private static final String ORDER = "{\"item\":\"teapot\",\"quantity\":1}";

	private final HttpClient client = HttpClient.newBuilder().version(HttpClient.Version.HTTP_1_1).build();

	@TempDir
	Path directory;

	private int port;

	@Test
	void guardsHoldThroughADrain(CapturedOutput output) throws Exception {
		try (ConfigurableApplicationContext context = start("--graceful.traffic.quiet-period=0",
				"--spring.mvc.async.request-timeout=200ms", "--orders.carrier-latency=1h")) {
			assertThat(send(to("/readyz")).statusCode()).isEqualTo(200);
			ShutdownManager manager = context.getBean(ShutdownManager.class);
			CountDownLatch checked = new CountDownLatch(1);
			manager.register(ShutdownTask.named("test").phase(ShutdownPhase.TRAFFIC).run((task) -> checked.await()));
			CompletableFuture<ShutdownReport> report = manager.shutdown("the test");
			assertThat(send(to("/readyz"))).returns(503, HttpResponse::statusCode)
				.matches((response) -> response.body().contains("DRAINING"));
			assertThat(send(to("/healthz")).statusCode()).isEqualTo(200);
			assertRequestIdsAndErrors(output);
			assertCors();
			assertBodyLimit();
			// The timeout also ends a request that the drain is waiting for.
			CompletableFuture<HttpResponse<String>> slow = this.client
				.sendAsync(to("/shipping-quote").header("X-Request-Id", "slow-1").build(), BodyHandlers.ofString());
			InFlightTracker tracker = context.getBean(InFlightTracker.class);
			await().pollInterval(Duration.ofMillis(5))
				.until(() -> slow.isDone() || tracker.getOldest(10).toString().contains("slow-1"));
			checked.countDown();
			assertThat(slow.get().statusCode()).isEqualTo(503);
			assertThat(slow.get().headers().firstValue("X-Request-Id")).hasValue("slow-1");
			assertThat(report.get().outcome()).isEqualTo(ShutdownReport.Outcome.CLEAN);
			await().until(() -> !context.isActive());
		}
		try (Stream<Path> logs = Files.list(this.directory.resolve("logs"))) {
			assertThat(logs.findFirst().orElseThrow()).content()
				.containsPattern("127.0.0.1 \"GET /shipping-quote\" 503 \\d+ms slow-1");
		}
	}

	@Test
	void rateLimitIsForEachClientAndSparesProbesAlsoWhileDraining() throws Exception {
		try (ConfigurableApplicationContext context = start("--orders.guards.requests-per-second=1")) {
			context.getBean(ShutdownManager.class).drain();
			HttpResponse<String> response = send(order(ORDER));
			assertThat(response.statusCode()).isEqualTo(202);
			for (int i = 0; i < 20 && response.statusCode() == 202; i++) {
				response = send(order(ORDER).header("Origin", SHOP));
			}
			assertThat(response.statusCode()).isEqualTo(429);
			assertThat(response.headers().firstValue("Retry-After")).hasValue("1");
			assertThat(response.headers().firstValue("Access-Control-Allow-Origin")).hasValue(SHOP);
			assertThat(response.headers().firstValue("Connection")).hasValue("close");
			assertThat(send(to("/healthz")).statusCode()).isEqualTo(200);
			assertThat(send(to("/actuator/health/liveness")).statusCode()).isEqualTo(200);
			assertThat(send(order(ORDER).header("X-Forwarded-For", "127.0.0.7")).statusCode()).isEqualTo(202);
		}
	}

	@Test
	void guardsWorkWithoutTheStarter() throws Exception {
		try (ConfigurableApplicationContext context = start("--graceful.enabled=false")) {
			assertThat(context.getBeansOfType(ShutdownManager.class)).isEmpty();
			assertThat(send(to("/readyz")).statusCode()).isEqualTo(200);
			assertBodyLimit();
		}
	}

	private void assertRequestIdsAndErrors(CapturedOutput output) throws Exception {
		HttpResponse<String> failed = send(to("/broken").header("X-Request-Id", "order-42"));
		assertThat(failed.statusCode()).isEqualTo(500);
		assertThat(failed.headers().firstValue("Content-Type")).hasValue("application/problem+json");
		assertThat(failed.body()).doesNotContain("secret");
		assertThat(output.getAll()).containsPattern("\\[order-42] .*A request failed");
		HttpResponse<String> odd = send(order(ORDER).header("X-Request-Id", "\" 200 <b>"));
		assertThat(odd.headers().firstValue("X-Request-Id").orElseThrow()).matches("[0-9a-f-]{36}");
	}

	private void assertCors() throws Exception {
		HttpRequest.Builder preflight = to("/orders").method("OPTIONS", BodyPublishers.noBody())
			.header("Access-Control-Request-Method", "POST");
		assertThat(send(preflight.setHeader("Origin", SHOP)).headers().firstValue("Access-Control-Allow-Origin"))
			.hasValue(SHOP);
		assertThat(send(preflight.setHeader("Origin", "https://other.example")).statusCode()).isEqualTo(403);
	}

	private void assertBodyLimit() throws Exception {
		String largest = ORDER + " ".repeat(16 * 1024 - ORDER.length());
		assertThat(send(order(largest)).statusCode()).isEqualTo(202);
		assertThat(send(order(largest + " ")).statusCode()).isEqualTo(413);
		byte[] chunked = (largest + " ").getBytes(StandardCharsets.UTF_8);
		assertThat(send(order("").POST(BodyPublishers.ofInputStream(() -> new ByteArrayInputStream(chunked))))
			.statusCode()).isEqualTo(413);
	}

	private ConfigurableApplicationContext start(String... arguments) {
		ConfigurableApplicationContext context = new SpringApplication(OrderServiceApplication.class, Broken.class)
			.run(Stream.concat(
					Stream.of("--server.port=0", "--server.address=127.0.0.1", "--graceful.warmup.enabled=false",
							"--server.forward-headers-strategy=native", "--orders.data-dir=" + this.directory),
					Stream.of(arguments))
				.toArray(String[]::new));
		this.port = context.getEnvironment().getRequiredProperty("local.server.port", Integer.class);
		return context;
	}

	private HttpRequest.Builder to(String path) {
		return HttpRequest.newBuilder(URI.create("http://127.0.0.1:" + this.port + path))
			.timeout(Duration.ofSeconds(30));
	}

	private HttpRequest.Builder order(String body) {
		return to("/orders").header("Content-Type", "application/json").POST(BodyPublishers.ofString(body));
	}

	private HttpResponse<String> send(HttpRequest.Builder request) throws Exception {
		return this.client.send(request.build(), BodyHandlers.ofString());
	}

	static class Broken {

		@Bean
		RouterFunction<ServerResponse> broken() {
			return RouterFunctions.route().GET("/broken", (request) -> {
				throw new IllegalStateException("secret");
			}).build();
		}

	}

}
