package witness;

import java.io.IOException;
import java.io.InputStream;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.Executor;
import java.util.stream.Stream;

import io.micrometer.core.instrument.Meter;
import io.micrometer.core.instrument.MeterRegistry;

import org.springframework.boot.SpringApplication;
import org.springframework.boot.autoconfigure.EnableAutoConfiguration;
import org.springframework.context.ApplicationContext;
import org.springframework.context.annotation.Bean;

import dev.graceful.GracefulCleanup;
import dev.graceful.InFlightTracker;
import dev.graceful.ManagedService;
import dev.graceful.ShutdownManager;
import dev.graceful.ShutdownPhase;
import dev.graceful.ShutdownSignal;

/**
 * Has a shutdown in which as much as possible goes wrong, so that the optional members of
 * the endpoint and the report appear, and writes down what it is shown.
 */
@EnableAutoConfiguration
public class Witness {

	private final ApplicationContext context;

	Witness(ApplicationContext context) {
		this.context = context;
	}

	public static void main(String[] args) throws IOException {
		ApplicationContext context = SpringApplication.run(Witness.class, args);
		context.getBean(InFlightTracker.class).begin("never closed");
		context.getBean("applicationTaskExecutor", Executor.class).execute(Witness::hang);
		context.getBean(Witness.class).saveEndpoint("running");
		context.getBean(ShutdownManager.class).abort(new IllegalStateException("On purpose"));
	}

	@Bean
	ManagedService relay() {
		return (service) -> service.getSignal().await(ShutdownSignal.Level.NO_NEW_WORK, Duration.ofMinutes(1));
	}

	@Bean
	AutoCloseable stuck() {
		return Witness::hang;
	}

	@GracefulCleanup(phase = ShutdownPhase.ANNOUNCE)
	void fail() {
		throw new IllegalStateException("On purpose");
	}

	@GracefulCleanup(phase = ShutdownPhase.ANNOUNCE, timeout = "100ms")
	void timeOut() {
		hang();
	}

	@GracefulCleanup
	void look() throws IOException {
		saveEndpoint("stopping");
		Stream<Meter.Id> meters = this.context.getBean(MeterRegistry.class).getMeters().stream().map(Meter::getId);
		Files.write(Path.of("meters"), meters.filter((id) -> id.getName().startsWith("graceful"))
			.flatMap((id) -> Stream.concat(Stream.of(id.getType()), id.getTags().stream().map((tag) -> tag.getKey()))
				.map((part) -> "meter " + id.getName() + " " + part))
			.toList());
	}

	private void saveEndpoint(String moment) throws IOException {
		String port = this.context.getEnvironment().getProperty("local.server.port");
		try (InputStream body = URI.create("http://127.0.0.1:" + port + "/actuator/graceful").toURL().openStream()) {
			Files.copy(body, Path.of("endpoint-" + moment + ".json"));
		}
	}

	private static void hang() {
		try {
			new CountDownLatch(1).await();
		}
		catch (InterruptedException ex) {
			Thread.currentThread().interrupt();
		}
	}

}
