package dev.graceful.warmup;

import java.time.Duration;
import java.util.List;
import java.util.Locale;

import dev.graceful.engine.Text;

/**
 * An immutable snapshot of a warm-up.
 *
 * @param state where it stands
 * @param calls the calls that have succeeded
 * @param duration the time that it has taken
 * @param firstLatency the mean latency of each call's first time
 * @param lastLatency the mean of each call's median latency at the end
 * @param failed the names of the calls that were given up
 */
public record WarmupStatus(State state, long calls, Duration duration, Duration firstLatency, Duration lastLatency,
		List<String> failed) {

	static final WarmupStatus PENDING = new WarmupStatus(State.PENDING, 0, Duration.ZERO, Duration.ZERO, Duration.ZERO,
			List.of());

	/**
	 * Describe it as the log does.
	 */
	String describe() {
		String ending = switch (this.state) {
			case TIMED_OUT -> "reached 'graceful.warmup.timeout'";
			case CANCELLED -> "was ended by the shutdown";
			default -> "finished";
		};
		String text = "The warm-up %s after %d call%s in %s".formatted(ending, this.calls, (this.calls == 1) ? "" : "s",
				Text.of(this.duration));
		if (this.calls > 0) {
			text += ": latency %s at the beginning and %s at the end".formatted(millis(this.firstLatency),
					millis(this.lastLatency));
		}
		return text + (this.failed.isEmpty() ? "" : "; failed: " + String.join(", ", this.failed));
	}

	private static String millis(Duration latency) {
		return String.format(Locale.ROOT, "%.2fms", latency.toNanos() / 1e6);
	}

	/**
	 * Where a warm-up stands. The last three are final.
	 */
	public enum State {

		PENDING, RUNNING, FINISHED, TIMED_OUT, CANCELLED

	}

}
