// This file is only for Spring Boot 4.
package dev.graceful.it.messaging;

import java.net.InetSocketAddress;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.Future;
import java.util.concurrent.TimeUnit;
import java.util.stream.Stream;

import io.grpc.ConnectivityState;
import io.grpc.ManagedChannel;
import io.grpc.Server;
import io.grpc.StatusRuntimeException;
import io.grpc.health.v1.HealthCheckRequest;
import io.grpc.health.v1.HealthCheckResponse;
import io.grpc.health.v1.HealthCheckResponse.ServingStatus;
import io.grpc.health.v1.HealthGrpc;
import io.grpc.netty.NettyChannelBuilder;
import io.grpc.netty.NettyServerBuilder;
import io.grpc.protobuf.services.HealthStatusManager;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

import org.springframework.boot.test.system.CapturedOutput;
import org.springframework.boot.test.system.OutputCaptureExtension;
import org.springframework.context.ApplicationListener;
import org.springframework.grpc.server.lifecycle.GrpcServerLifecycle;
import org.springframework.grpc.server.lifecycle.GrpcServerLifecycleEvent;

import dev.graceful.InFlightTracker;
import dev.graceful.ShutdownPhase;
import dev.graceful.ShutdownReport;
import dev.graceful.testing.ForkedApp;
import dev.graceful.testing.Ports;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatExceptionOfType;

/**
 * Tests for Boot's gRPC server, with the grpc-java client.
 */
@ExtendWith(OutputCaptureExtension.class)
@Tag("slow")
class GrpcTests {

	private final Echo echo = new Echo();

	private final Events events = new Events();

	private final List<ManagedChannel> channels = new ArrayList<>();

	@AfterEach
	void closeChannels() {
		this.echo.hold.release();
		this.channels.forEach(ManagedChannel::shutdownNow);
	}

	@Test
	void healthTurnsNotServingWhileCallsAreStillServed(CapturedOutput output) throws Exception {
		try (RunningApp app = start()) {
			ManagedChannel channel = connect(app);
			app.bean(HealthStatusManager.class).setStatus("test.Echo", ServingStatus.SERVING);
			Iterator<HealthCheckResponse> watch = health(channel).watch(service(""));
			assertThat(watch.next().getStatus()).isEqualTo(ServingStatus.SERVING);
			assertThat(app.inFlight("grpc")).isZero();
			Hold traffic = app.hold(ShutdownPhase.TRAFFIC);
			app.shutdown();
			traffic.awaitReached();
			assertThat(watch.next().getStatus()).isEqualTo(ServingStatus.NOT_SERVING);
			assertThat(health(channel).check(service("test.Echo")).getStatus()).isEqualTo(ServingStatus.NOT_SERVING);
			assertThat(Echo.say(channel, "").get()).isEqualTo("old");
			traffic.release();
			assertThatExceptionOfType(StatusRuntimeException.class).isThrownBy(watch::next)
				.withMessage("UNAVAILABLE: Server is shutting down");
			assertThat(app.report().outcome()).isEqualTo(ShutdownReport.Outcome.CLEAN);
		}
		assertThat(output).doesNotContain("Already terminating");
		assertThat(this.events.names).containsExactly("GrpcServerStartedEvent", "GrpcServerShutdownEvent",
				"GrpcServerTerminatedEvent");
	}

	@Test
	void callInFlightFinishesAfterGoaway() throws Exception {
		try (RunningApp app = start()) {
			ManagedChannel channel = connect(app);
			assertThatExceptionOfType(ExecutionException.class).isThrownBy(Echo.say(channel, "throw")::get);
			Future<String> call = Echo.say(channel, "hold");
			this.echo.hold.awaitReached();
			Eventually.until(() -> app.inFlight("grpc") == 1);
			assertThat(app.bean(InFlightTracker.class).getOldest(1).get(0).name()).isEqualTo("test.Echo/Say");
			app.shutdown();
			Eventually.until(() -> channel.getState(false) == ConnectivityState.IDLE);
			this.echo.hold.release();
			assertThat(call.get()).isEqualTo("old");
			assertThat(app.report().outcome()).isEqualTo(ShutdownReport.Outcome.CLEAN);
		}
	}

	@ParameterizedTest
	@ValueSource(
			strings = { "graceful.phases.requests.timeout=300ms", "spring.grpc.server.shutdown.grace-period=300ms" })
	void callThatOutlastsItsTimeIsCutAndReported(String limit) {
		try (RunningApp app = start(limit)) {
			Future<String> call = Echo.say(connect(app), "hold");
			this.echo.hold.awaitReached();
			app.shutdown();
			assertThat(app.report().abandoned())
				.containsExactly(new ShutdownReport.Abandoned("grpc", 1, List.of("test.Echo/Say")));
			assertThatExceptionOfType(ExecutionException.class).isThrownBy(call::get)
				.withMessageNotContaining("DEADLINE_EXCEEDED");
			assertThat(app.report().duration()).isLessThan(Duration.ofSeconds(10));
		}
	}

	@Test
	void manualDrainShedsConnectionsAndResumeRestoresHealth() throws Exception {
		try (RunningApp app = start("spring.grpc.server.health.schedule.delay=0ms",
				"spring.grpc.server.health.schedule.period=50ms")) {
			ManagedChannel channel = connect(app);
			app.manager().drain();
			Eventually.until(() -> health(channel).check(service("")).getStatus() == ServingStatus.NOT_SERVING);
			assertThat(Echo.say(channel, "").get()).isEqualTo("old");
			Eventually.until(() -> channel.getState(false) == ConnectivityState.IDLE);
			app.manager().resume();
			Eventually.until(() -> health(channel).check(service("")).getStatus() == ServingStatus.SERVING);
		}
	}

	@Test
	void rolloutOfAServiceWithoutHttpLosesNoCall() throws Exception {
		Echo replacement = new Echo();
		replacement.name = "new";
		Server next = NettyServerBuilder.forAddress(new InetSocketAddress("127.0.0.1", 0))
			.addService(replacement)
			.build()
			.start();
		int port = Ports.free();
		try (ForkedApp app = TestApp.fork(Echo.class)
			.properties("it.libraries=grpc", "spring.grpc.server.port=" + port, "graceful.traffic.quiet-period=1s")
			.start(); Relay balancer = new Relay(port)) {
			ManagedChannel channel = connect(balancer.port());
			assertThat(Echo.say(channel, "").get()).isEqualTo("old");
			app.signal("TERM");
			// The balancer is slow to notice: the client comes back here three times.
			Eventually.until(() -> Echo.say(channel, "").get().equals("old") && balancer.connections() > 3);
			balancer.routeTo(next.getPort());
			Eventually.until(() -> Echo.say(channel, "").get().equals("new"));
			assertThat(app.awaitExit()).isZero();
			assertThat(app.task("graceful.traffic").path("status").asString()).isEqualTo("COMPLETED");
			assertThat(app.report().path("warnings")).isEmpty();
		}
		finally {
			next.shutdownNow();
		}
	}

	private RunningApp start(String... properties) {
		return new RunningApp(
				Stream.concat(Stream.of("it.libraries=grpc", "graceful.traffic.quiet-period=0"), Stream.of(properties))
					.toList(),
				this.echo, this.events);
	}

	private ManagedChannel connect(RunningApp app) {
		return connect(app.bean(GrpcServerLifecycle.class).getPort());
	}

	private ManagedChannel connect(int port) {
		ManagedChannel channel = NettyChannelBuilder.forAddress(new InetSocketAddress("127.0.0.1", port))
			.usePlaintext()
			.build();
		this.channels.add(channel);
		return channel;
	}

	private static HealthGrpc.HealthBlockingStub health(ManagedChannel channel) {
		return HealthGrpc.newBlockingStub(channel).withDeadlineAfter(30, TimeUnit.SECONDS);
	}

	private static HealthCheckRequest service(String name) {
		return HealthCheckRequest.newBuilder().setService(name).build();
	}

	static class Events implements ApplicationListener<GrpcServerLifecycleEvent> {

		final List<String> names = new CopyOnWriteArrayList<>();

		@Override
		public void onApplicationEvent(GrpcServerLifecycleEvent event) {
			this.names.add(event.getClass().getSimpleName());
		}

	}

}
