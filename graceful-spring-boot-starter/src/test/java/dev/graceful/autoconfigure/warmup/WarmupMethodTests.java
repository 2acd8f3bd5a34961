package dev.graceful.autoconfigure.warmup;

import java.io.IOException;
import java.util.List;
import java.util.Locale;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.CountDownLatch;

import org.junit.jupiter.api.Nested;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

import org.springframework.beans.factory.annotation.Autowired;
import org.springframework.boot.CommandLineRunner;
import org.springframework.boot.WebApplicationType;
import org.springframework.boot.autoconfigure.ImportAutoConfiguration;
import org.springframework.boot.availability.AvailabilityChangeEvent;
import org.springframework.boot.availability.ReadinessState;
import org.springframework.boot.builder.SpringApplicationBuilder;
import org.springframework.boot.context.event.ApplicationReadyEvent;
import org.springframework.boot.test.context.SpringBootTest;
import org.springframework.boot.test.system.CapturedOutput;
import org.springframework.boot.test.system.OutputCaptureExtension;
import org.springframework.context.ConfigurableApplicationContext;
import org.springframework.context.SmartLifecycle;
import org.springframework.context.annotation.Configuration;
import org.springframework.context.event.EventListener;
import org.springframework.context.support.GenericApplicationContext;

import dev.graceful.GracefulWarmup;
import dev.graceful.WorkSource;
import dev.graceful.autoconfigure.GracefulAutoConfiguration;
import dev.graceful.engine.ShutdownEngine;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalStateException;
import static org.awaitility.Awaitility.await;

/**
 * {@link GracefulWarmup} methods, and what waits for them, in an application without a
 * server.
 */
@ExtendWith(OutputCaptureExtension.class)
class WarmupMethodTests {

	private final List<String> steps = new CopyOnWriteArrayList<>();

	@Test
	void followsRunnersAndReadyListenersAndPrecedesReadiness(CapturedOutput output) {
		start(List.of(Cache.class, Witness.class), "spring.main.lazy-initialization=true").close();
		assertThat(this.steps).containsExactly("runner", "ready event", "cache filled", "ACCEPTING_TRAFFIC");
		assertThat(output).containsOnlyOnce("The warm-up finished after 1 call in");
	}

	@ParameterizedTest
	@CsvSource({ "true, cache filled, source started", "false, source started, cache filled" })
	void sourcesWaitOnlyIfAskedTo(boolean hold, String first, String second) {
		start(List.of(Cache.class, Source.class), "graceful.warmup.hold-sources=" + hold).close();
		assertThat(this.steps).containsExactly(first, second, "source stopped");
	}

	@Test
	void includedBeanIsHeldAndOthersAreNot() {
		start(List.of(Cache.class, Foreign.class, Source.class), "graceful.warmup.hold-sources=true",
				"graceful.sources.include=Foreign")
			.close();
		assertThat(this.steps).startsWith("cache filled").contains("foreign started");
		this.steps.clear();
		start(List.of(Cache.class, Foreign.class), "graceful.warmup.hold-sources=true").close();
		assertThat(this.steps).startsWith("foreign started");
	}

	@Test
	void withNothingToCallNothingIsHeldOrPlanned() {
		try (ConfigurableApplicationContext context = start(List.of(Source.class, Witness.class),
				"graceful.warmup.hold-sources=true")) {
			assertThat(this.steps).startsWith("source started", "runner");
			assertThat(context.getBean(ShutdownEngine.class).report().toString()).doesNotContain("graceful.warmup");
		}
	}

	@Test
	void failureIsOneWarning(CapturedOutput output) {
		start(List.of(Failing.class, Cache.class, Witness.class)).close();
		assertThat(this.steps).endsWith("cache filled", "ACCEPTING_TRAFFIC");
		assertThat(output).containsOnlyOnce("The warm-up call 'Failing.call' failed: java.io.IOException: No route");
	}

	@Test
	void failureOfARequiredWarmupStopsTheStart(CapturedOutput output) {
		assertThatIllegalStateException()
			.isThrownBy(() -> start(List.of(Failing.class, Source.class, Witness.class),
					"graceful.warmup.required=true", "graceful.warmup.hold-sources=true"))
			.withMessageContainingAll("'Failing.call' failed", "'graceful.warmup.required'");
		assertThat(this.steps).containsExactly("runner", "ready event");
		assertThat(output).contains("FAILED");
	}

	@Test
	void callThatOutlastsTheTimeoutIsInterruptedAndNamed(CapturedOutput output) {
		start(List.of(Hanging.class, Witness.class), "graceful.warmup.timeout=100ms").close();
		await().untilAsserted(() -> assertThat(this.steps).contains("interrupted", "ACCEPTING_TRAFFIC"));
		assertThat(output).contains("'Hanging.call' failed: it had not ended", "reached 'graceful.warmup.timeout'");
	}

	@Test
	void methodWithAParameterIsRefused() {
		assertThatIllegalStateException().isThrownBy(() -> start(List.of(WithParameter.class)))
			.withMessageContainingAll("of bean 'WithParameter'", "Let it take nothing");
	}

	private ConfigurableApplicationContext start(List<Class<?>> beans, String... properties) {
		return new SpringApplicationBuilder(App.class).web(WebApplicationType.NONE)
			.registerShutdownHook(false)
			.properties("spring.main.banner-mode=off")
			.properties(properties)
			.initializers((GenericApplicationContext context) -> beans
				.forEach((type) -> context.registerBean(type.getSimpleName(), type, this.steps)))
			.run();
	}

	@Nested
	@SpringBootTest(classes = { App.class, Counter.class }, properties = "spring.main.web-application-type=none")
	class InASpringBootTest {

		@Test
		void itDoesNotRun(@Autowired Counter counter) {
			assertThat(counter.calls).isZero();
		}

	}

	@Nested
	@SpringBootTest(classes = { App.class, Counter.class },
			properties = { "spring.main.web-application-type=none", "graceful.warmup.enabled=true" })
	class InASpringBootTestThatAsks {

		@Test
		void itRuns(@Autowired Counter counter) {
			assertThat(counter.calls).isOne();
		}

	}

	@Configuration(proxyBeanMethods = false)
	@ImportAutoConfiguration(GracefulAutoConfiguration.class)
	static class App {

	}

	static class Counter {

		volatile int calls;

		@GracefulWarmup
		void count() {
			this.calls++;
		}

	}

	record Cache(List<String> steps) {

		@GracefulWarmup
		private CompletableFuture<Void> fill() {
			return CompletableFuture.runAsync(() -> this.steps.add("cache filled"));
		}

	}

	record Failing(List<String> steps) {

		@GracefulWarmup(repeat = true)
		void call() throws IOException {
			throw new IOException("No route");
		}

	}

	record Hanging(List<String> steps) {

		@GracefulWarmup
		void call() {
			try {
				new CountDownLatch(1).await();
			}
			catch (InterruptedException ex) {
				this.steps.add("interrupted");
			}
		}

	}

	record WithParameter(List<String> steps) {

		@GracefulWarmup
		void call(int times) {
		}

	}

	record Witness(List<String> steps) implements CommandLineRunner {

		@Override
		public void run(String... args) {
			this.steps.add("runner");
		}

		@EventListener(ApplicationReadyEvent.class)
		void ready() {
			this.steps.add("ready event");
		}

		@EventListener
		void on(AvailabilityChangeEvent<?> event) {
			if (event.getState() == ReadinessState.ACCEPTING_TRAFFIC) {
				this.steps.add("ACCEPTING_TRAFFIC");
			}
		}

	}

	static class Foreign implements SmartLifecycle {

		private final List<String> steps;

		private volatile boolean running;

		Foreign(List<String> steps) {
			this.steps = steps;
		}

		@Override
		public void start() {
			change(true, "started");
		}

		@Override
		public void stop() {
			change(false, "stopped");
		}

		private void change(boolean running, String step) {
			this.running = running;
			this.steps.add(getClass().getSimpleName().toLowerCase(Locale.ROOT) + " " + step);
		}

		@Override
		public boolean isRunning() {
			return this.running;
		}

	}

	static class Source extends Foreign implements WorkSource {

		Source(List<String> steps) {
			super(steps);
		}

		@Override
		public void stopIntake() {
		}

		@Override
		public int getInFlight() {
			return 0;
		}

	}

}
