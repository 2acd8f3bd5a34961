package dev.graceful.it.core;

import java.util.function.Consumer;

import org.junit.jupiter.api.Test;

import org.springframework.boot.SpringApplication;
import org.springframework.boot.health.contributor.HealthIndicator;
import org.springframework.context.ApplicationContext;
import org.springframework.context.ConfigurableApplicationContext;

import dev.graceful.ShutdownManager;
import dev.graceful.ShutdownReport;
import dev.graceful.testing.HttpConnection;

import static org.assertj.core.api.Assertions.assertThat;

/**
 * What counts as a sign that somebody routes requests here.
 */
class ProbeContactTests {

	// As gRPC's health service and registry clients do, on a timer.
	@Test
	void askingTheIndicatorInsideTheApplicationIsNoProbe() {
		assertThat(trafficWaitAfter(
				(context) -> context.getBean("gracefulHealthIndicator", HealthIndicator.class).health()))
			.isEqualTo(ShutdownReport.Status.SKIPPED);
	}

	@Test
	void overallHealthIsAProbe() {
		assertThat(trafficWaitAfter((context) -> HttpConnection
			.get(context.getEnvironment().getRequiredProperty("local.server.port", Integer.class), "/actuator/health")))
			.isEqualTo(ShutdownReport.Status.COMPLETED);
	}

	private ShutdownReport.Status trafficWaitAfter(Consumer<ApplicationContext> contact) {
		try (ConfigurableApplicationContext context = SpringApplication.run(TrackedApp.class, "--server.port=0",
				"--server.address=127.0.0.1", "--spring.main.cloud-platform=none",
				"--graceful.traffic.quiet-period=0")) {
			contact.accept(context);
			return context.getBean(ShutdownManager.class)
				.shutdown("test")
				.join()
				.task("graceful.traffic")
				.orElseThrow()
				.status();
		}
	}

}
