package dev.graceful.it.messaging;

import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import software.amazon.awssdk.regions.Region;
import software.amazon.awssdk.services.autoscaling.AutoScalingClient;
import software.amazon.awssdk.services.sqs.SqsClient;
import tools.jackson.databind.json.JsonMapper;

import org.springframework.boot.autoconfigure.AutoConfigurations;
import org.springframework.boot.test.context.FilteredClassLoader;
import org.springframework.boot.test.context.runner.ApplicationContextRunner;
import org.springframework.boot.test.system.CapturedOutput;
import org.springframework.boot.test.system.OutputCaptureExtension;
import org.springframework.context.ApplicationListener;
import org.springframework.context.event.ContextClosedEvent;
import org.springframework.util.Assert;
import org.springframework.util.StringUtils;

import dev.graceful.ShutdownPhase;
import dev.graceful.ShutdownReport;
import dev.graceful.ShutdownState;
import dev.graceful.ShutdownTask;
import dev.graceful.ShutdownTrigger;
import dev.graceful.autoconfigure.GracefulAutoConfiguration;
import dev.graceful.autoconfigure.GracefulAwsAutoConfiguration;
import dev.graceful.testing.Fork;
import dev.graceful.testing.ForkedApp;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.entry;

/**
 * Tests for Auto Scaling lifecycle hooks, with the SDK's clients on a loopback server.
 */
@ExtendWith(OutputCaptureExtension.class)
@Tag("slow")
class LifecycleHookTests {

	private static final String PREFIX = "graceful.aws.lifecycle-hook.";

	private static final String OURS = FakeAws.notice(FakeAws.INSTANCE, "drain");

	private final FakeAws aws = new FakeAws();

	private final ApplicationContextRunner runner = new ApplicationContextRunner()
		.withConfiguration(AutoConfigurations.of(GracefulAutoConfiguration.class, GracefulAwsAutoConfiguration.class))
		.withPropertyValues(properties().toArray(String[]::new));

	@BeforeEach
	void keepTheSdkOnLoopback() {
		this.aws.sdkSettings().forEach(System::setProperty);
	}

	@AfterEach
	void stopServer() {
		this.aws.close();
	}

	@ParameterizedTest
	@ValueSource(strings = { "bare", "SNS", "EventBridge", "EventBridge SNS" })
	void noticeStopsTheApplicationAndIsCompletedAtTheEnd(String form) {
		String event = form.contains("EventBridge") ? "{\"source\":\"aws.autoscaling\",\"detail\":" + OURS + "}" : OURS;
		String body = form.contains("SNS")
				? JsonMapper.shared().writeValueAsString(Map.of("Type", "Notification", "Message", event)) : event;
		try (RunningApp app = start()) {
			Hold close = app.hold(ShutdownPhase.CLOSE);
			this.aws.send(body);
			close.awaitReached();
			Eventually.until(() -> this.aws.answered(FakeAws.HEARTBEAT).size() >= 3 && !this.aws.deleted().isEmpty());
			assertThat(this.aws.calls(FakeAws.COMPLETE)).isEmpty();
			close.release();
			assertThat(app.report().reason()).isEqualTo("Auto Scaling lifecycle hook 'drain' of group 'orders'");
		}
		assertThat(this.aws.deleted()).containsExactly(body);
		assertThat(this.aws.calls(FakeAws.COMPLETE)).singleElement()
			.satisfies((call) -> assertThat(call.parameters()).contains(entry("LifecycleActionResult", "CONTINUE"),
					entry("AutoScalingGroupName", "orders"), entry("LifecycleHookName", "drain"),
					entry("InstanceId", FakeAws.INSTANCE),
					entry("LifecycleActionToken", "71514b9d-6a40-4b26-8523-05e7ee35fa40")));
	}

	@Test
	void duplicatesAreDroppedAndEveryHookIsCompletedAfterAFailedDrainThatWasAlreadyUnderWay() {
		try (RunningApp app = start()) {
			app.manager().register(ShutdownTask.named("broken").run((task) -> Assert.state(false, "Broken")));
			Hold flush = app.hold(ShutdownPhase.FLUSH);
			app.shutdown();
			flush.awaitReached();
			this.aws.send(OURS, OURS, FakeAws.notice(FakeAws.INSTANCE, "backup"));
			Eventually.until(() -> this.aws.deleted().size() == 3);
			flush.release();
			assertThat(app.report().outcome()).isEqualTo(ShutdownReport.Outcome.FAILED);
		}
		assertThat(this.aws.calls(FakeAws.COMPLETE)).map((call) -> call.get("LifecycleHookName"))
			.containsExactlyInAnyOrder("drain", "backup");
	}

	@Test
	void processThatIsStuckStillCompletesTheActionBeforeItExits() {
		Fork fork = TestApp.fork(Stuck.class)
			.properties(properties("graceful.timeout=3s", "spring.main.keep-alive=true").toArray(String[]::new));
		this.aws.sdkSettings().forEach((name, value) -> fork.jvmOptions("-D" + name + "=" + value));
		try (ForkedApp app = fork.start()) {
			this.aws.send(OURS);
			assertThat(app.awaitExit()).isEqualTo(124);
			assertThat(app.report().path("reason").asString()).startsWith("Auto Scaling");
		}
		assertThat(this.aws.answered(FakeAws.COMPLETE)).hasSize(1);
	}

	@Test
	void noticeForAnotherInstanceIsReleasedWithoutSpinning() {
		try (RunningApp app = start()) {
			this.aws.send(FakeAws.notice("i-0fedcba9876543210", "drain"));
			Eventually.until(() -> this.aws.calls("ChangeMessageVisibility").size() >= 2);
			List<FakeAws.Call> releases = this.aws.calls("ChangeMessageVisibility");
			assertThat(releases).allMatch((call) -> call.get("VisibilityTimeout").equals("0"));
			assertThat(releases.get(1).nanos() - releases.get(0).nanos()).isGreaterThan(400_000_000);
			assertThat(app.manager().getState()).isEqualTo(ShutdownState.RUNNING);
		}
		assertThat(this.aws.deleted()).isEmpty();
		assertThat(this.aws.calls(FakeAws.COMPLETE)).isEmpty();
	}

	@Test
	void otherMessagesStopNothingAndOnlyTheTestNotificationIsDeleted(CapturedOutput output) {
		String test = "{\"Event\":\"autoscaling:TEST_NOTIFICATION\",\"AutoScalingGroupName\":\"orders\"}";
		this.aws.send("not json\nFORGED", " ", "[]", "null", "{\"Message\":\"hello\"}", "{\"detail\":7}",
				"[".repeat(100_000), OURS.replace("TERMINATING", "LAUNCHING"), OURS.replace("\"drain\"", "5"), test);
		try (RunningApp app = start()) {
			Eventually.until(() -> this.aws.calls("ReceiveMessage").size() >= 2);
			assertThat(this.aws.deleted()).containsExactly(test);
			assertThat(app.manager().getState()).isEqualTo(ShutdownState.RUNNING);
		}
		assertThat(StringUtils.countOccurrencesOf(output.getAll(), "is left in the queue")).isEqualTo(9);
		assertThat(output).doesNotContain("FORGED");
	}

	@Test
	void noticeOfAnActionThatIsOverStopsNothing() {
		this.aws.fail(FakeAws.HEARTBEAT, 1, FakeAws.Fault.OVER);
		try (RunningApp app = start()) {
			this.aws.send(OURS);
			Eventually.until(() -> !this.aws.deleted().isEmpty());
			assertThat(app.manager().getState()).isEqualTo(ShutdownState.RUNNING);
		}
		assertThat(this.aws.calls(FakeAws.COMPLETE)).isEmpty();
	}

	@Test
	void outagesAndThrottlingOnlyDelayIt(CapturedOutput output) {
		this.aws.fail("ReceiveMessage", 1, FakeAws.Fault.OUTAGE);
		this.aws.fail("ReceiveMessage", 1, FakeAws.Fault.THROTTLING);
		this.aws.fail("DeleteMessage", 1, FakeAws.Fault.OUTAGE);
		this.aws.fail(FakeAws.HEARTBEAT, 2, FakeAws.Fault.OUTAGE);
		this.aws.fail(FakeAws.COMPLETE, 1, FakeAws.Fault.THROTTLING);
		this.aws.fail(FakeAws.COMPLETE, 1, FakeAws.Fault.OUTAGE);
		this.aws.send(OURS);
		// Without the SDK's own retries, every fault reaches the starter.
		System.setProperty("aws.maxAttempts", "1");
		try (RunningApp app = start()) {
			assertThat(app.report().outcome()).isEqualTo(ShutdownReport.Outcome.CLEAN);
		}
		finally {
			System.clearProperty("aws.maxAttempts");
		}
		assertThat(this.aws.answered(FakeAws.COMPLETE)).hasSize(1);
		assertThat(output.getAll()).containsOnlyOnce("Cannot read the lifecycle queue");
	}

	@Test
	void missingPermissionIsLoggedAndNotTriedAgain(CapturedOutput output) {
		this.aws.fail(FakeAws.COMPLETE, 5, FakeAws.Fault.DENIED);
		this.aws.send(OURS);
		try (RunningApp app = start()) {
			assertThat(app.report().outcome()).isEqualTo(ShutdownReport.Outcome.CLEAN);
		}
		assertThat(this.aws.calls(FakeAws.COMPLETE)).hasSize(1);
		assertThat(output).contains("Could not complete the lifecycle hook 'drain'", "Not authorized");
	}

	@Test
	void regionComesFromTheQueueUrl() {
		this.runner.withPropertyValues(PREFIX + "queue-url=http://sqs.eu-west-3.localhost/123456789012/lifecycle")
			.run((context) -> assertSignedFor("eu-west-3"));
	}

	@Test
	void clientOfTheApplicationIsUsed() {
		this.runner.withBean(SqsClient.class, () -> SqsClient.builder().region(Region.US_WEST_2).build())
			.run((context) -> {
				assertSignedFor("us-west-2");
				assertThat(context).doesNotHaveBean(AutoScalingClient.class);
			});
	}

	@Test
	void emptyQueueUrlSwitchesItOff() {
		this.runner.withPropertyValues(PREFIX + "queue-url=", PREFIX + "instance-id=")
			.run((context) -> assertThat(context.getBeansOfType(ShutdownTrigger.class)).isEmpty());
	}

	@ParameterizedTest
	@CsvSource({ "instance-id=, is not set", "instance-id=${INSTANCE}, is '${instance}'",
			"queue-url=arn:aws:sqs:eu-west-3:123456789012:lifecycle, not the URL of a queue",
			"heartbeat-interval=0, out of range" })
	void badConfigurationFailsTheStart(String property, String problem) {
		this.runner.withPropertyValues(PREFIX + property)
			.run((context) -> assertThat(context).getFailure().rootCause().hasMessageContaining(problem));
		assertThat(this.aws.calls("ReceiveMessage")).isEmpty();
	}

	@Test
	void missingSdkModuleFailsTheStart() {
		this.runner.withClassLoader(new FilteredClassLoader(AutoScalingClient.class))
			.run((context) -> assertThat(context).getFailure()
				.rootCause()
				.hasMessageContaining("AutoScalingClient is not on the class path"));
	}

	private void assertSignedFor(String region) {
		Eventually.until(() -> !this.aws.calls("ReceiveMessage").isEmpty());
		assertThat(this.aws.calls("ReceiveMessage").get(0).get("Authorization")).contains("/" + region + "/sqs/");
	}

	private RunningApp start() {
		return new RunningApp(properties());
	}

	private List<String> properties(String... more) {
		return Stream.concat(
				Stream.of(PREFIX + "queue-url=" + this.aws.url() + "/123456789012/lifecycle",
						PREFIX + "instance-id= " + FakeAws.INSTANCE + "\n", PREFIX + "heartbeat-interval=100ms"),
				Stream.of(more))
			.toList();
	}

	static class Stuck implements ApplicationListener<ContextClosedEvent> {

		@Override
		public void onApplicationEvent(ContextClosedEvent event) {
			new Hold().pass();
		}

	}

}
