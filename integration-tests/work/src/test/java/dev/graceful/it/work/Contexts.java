package dev.graceful.it.work;

import java.time.Duration;
import java.util.UUID;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;

import org.awaitility.Awaitility;

import org.springframework.boot.autoconfigure.AutoConfigurations;
import org.springframework.boot.autoconfigure.task.TaskExecutionAutoConfiguration;
import org.springframework.boot.autoconfigure.task.TaskSchedulingAutoConfiguration;
import org.springframework.boot.test.context.runner.ApplicationContextRunner;
import org.springframework.context.ApplicationContext;
import org.springframework.context.ConfigurableApplicationContext;

import dev.graceful.ShutdownManager;
import dev.graceful.ShutdownPhase;
import dev.graceful.ShutdownReport;
import dev.graceful.ShutdownSignal;
import dev.graceful.ShutdownTask;
import dev.graceful.autoconfigure.GracefulActuatorAutoConfiguration;
import dev.graceful.autoconfigure.GracefulAutoConfiguration;
import dev.graceful.autoconfigure.GracefulWorkAutoConfiguration;
import dev.graceful.service.ServiceRegistry;
import dev.graceful.service.ServiceStatus;

import static org.assertj.core.api.Assertions.assertThat;

/**
 * Small contexts, and ways to step through their shutdown.
 */
final class Contexts {

	static final ApplicationContextRunner RUNNER = new ApplicationContextRunner()
		.withConfiguration(AutoConfigurations.of(GracefulAutoConfiguration.class, GracefulWorkAutoConfiguration.class,
				GracefulActuatorAutoConfiguration.class, TaskExecutionAutoConfiguration.class,
				TaskSchedulingAutoConfiguration.class))
		.withPropertyValues("graceful.timeout=10s");

	static final Duration PATIENCE = Duration.ofSeconds(10);

	static final String SHORT_WORKERS = "graceful.phases.workers.timeout=400ms";

	private Contexts() {
	}

	static ShutdownReport close(ConfigurableApplicationContext context) {
		CompletableFuture<ShutdownReport> report = context.getBean(ShutdownManager.class).getReport();
		context.close();
		return report.orTimeout(10, TimeUnit.SECONDS).join();
	}

	static void during(ApplicationContext context, ShutdownPhase phase, Step step) {
		context.getBean(ShutdownManager.class)
			.register(ShutdownTask.named("test-" + UUID.randomUUID()).phase(phase).run((task) -> step.run()));
	}

	/**
	 * Make a job that is still under way well after {@code WORKERS} has begun.
	 */
	static Runnable outlasting(ApplicationContext context, Step then) {
		ShutdownSignal signal = context.getBean(ShutdownSignal.class);
		return job(() -> {
			signal.await(ShutdownSignal.Level.NO_NEW_WORK, Duration.ofSeconds(10));
			Thread.sleep(60);
			then.run();
		});
	}

	static Runnable job(Step step) {
		return () -> {
			try {
				step.run();
			}
			catch (Exception ex) {
				throw new IllegalStateException(ex);
			}
		};
	}

	static void await(CountDownLatch latch) throws InterruptedException {
		assertThat(latch.await(10, TimeUnit.SECONDS)).as("latch opened").isTrue();
	}

	static void awaitState(ApplicationContext context, String service, ServiceStatus.State state) {
		ServiceRegistry registry = context.getBean(ServiceRegistry.class);
		Awaitility.await()
			.pollInterval(Duration.ofMillis(5))
			.untilAsserted(
					() -> assertThat(registry.services()).filteredOn((candidate) -> candidate.name().equals(service))
						.extracting((found) -> found.status().state())
						.containsExactly(state));
	}

	interface Step {

		void run() throws Exception;

	}

}
