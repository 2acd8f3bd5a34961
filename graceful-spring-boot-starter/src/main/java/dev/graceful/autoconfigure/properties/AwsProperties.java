package dev.graceful.autoconfigure.properties;

import java.net.URI;
import java.time.Duration;
import java.time.temporal.ChronoUnit;
import java.util.Locale;
import java.util.Objects;

import org.jspecify.annotations.Nullable;

import org.springframework.boot.convert.DurationUnit;

import dev.graceful.engine.Budget;
import dev.graceful.engine.InvalidPlanException;
import dev.graceful.engine.Text;

/**
 * EC2 Auto Scaling.
 */
public final class AwsProperties {

	private final LifecycleHook lifecycleHook = new LifecycleHook();

	public LifecycleHook getLifecycleHook() {
		return this.lifecycleHook;
	}

	/**
	 * The termination hook of an Auto Scaling group.
	 */
	public static final class LifecycleHook {

		public static final String PREFIX = "graceful.aws.lifecycle-hook";

		/**
		 * URL of the SQS queue that receives the notices of the Auto Scaling group's
		 * termination hook. Setting it switches the feature on.
		 */
		private @Nullable String queueUrl;

		/**
		 * ID of the EC2 instance that the application runs on. Required.
		 */
		private @Nullable String instanceId;

		/**
		 * Time between two heartbeats during the shutdown. Keep it well below the hook's
		 * heartbeat timeout. A bare number means seconds.
		 */
		@DurationUnit(ChronoUnit.SECONDS)
		private Duration heartbeatInterval = Duration.ofSeconds(10);

		public @Nullable String getQueueUrl() {
			return this.queueUrl;
		}

		public void setQueueUrl(@Nullable String queueUrl) {
			this.queueUrl = queueUrl;
		}

		public @Nullable String getInstanceId() {
			return this.instanceId;
		}

		public void setInstanceId(@Nullable String instanceId) {
			this.instanceId = instanceId;
		}

		public Duration getHeartbeatInterval() {
			return this.heartbeatInterval;
		}

		public void setHeartbeatInterval(Duration heartbeatInterval) {
			this.heartbeatInterval = heartbeatInterval;
		}

		public URI requireQueue() {
			String url = String.valueOf(this.queueUrl).strip();
			if (!url.matches("https?://[\\w.:-]+(/[\\w.-]+)+/?")) {
				throw new InvalidPlanException(
						"'%s.queue-url' is '%s', which is not the URL of a queue.".formatted(PREFIX,
								Text.line(url, 300)),
						"Use the form https://sqs.REGION.amazonaws.com/ACCOUNT/NAME, not the queue's name or ARN.");
			}
			return URI.create(url);
		}

		public String requireInstanceId() {
			String id = Objects.requireNonNullElse(this.instanceId, "").strip().toLowerCase(Locale.ROOT);
			if (!id.matches("i-[0-9a-f]{8,}")) {
				throw new InvalidPlanException(
						"'%s.instance-id' is %s, so this instance's notice could not be told from another's."
							.formatted(PREFIX, id.isEmpty() ? "not set" : "'" + Text.line(id, 100) + "'"),
						"Set it to the ID of the EC2 instance, such as i-0123456789abcdef0.");
			}
			return id;
		}

		public Duration requireHeartbeatInterval() {
			Budget.requireInRange(PREFIX + ".heartbeat-interval", this.heartbeatInterval, Duration.ofMillis(100));
			return this.heartbeatInterval;
		}

	}

}
