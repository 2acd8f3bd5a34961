package dev.graceful.work;

import java.time.Duration;
import java.util.Objects;
import java.util.concurrent.ScheduledFuture;
import java.util.concurrent.TimeUnit;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

import dev.graceful.code.ApplicationCode;
import dev.graceful.internals.PrivateMember;

/**
 * A one-off task that waits in a scheduler.
 *
 * @param scheduler the scheduler's name
 * @param task the task
 */
record LaterTask(String scheduler, ScheduledFuture<?> task) {

	private static final Pattern WRAPPERS = Pattern.compile("(?s)^.*task = (\\w+ for )*|]+$");

	private static final Pattern CLASS_NAME = Pattern.compile("([\\w$]+\\.)+[\\w$]+");

	Duration delay() {
		return Duration.ofNanos(this.task.getDelay(TimeUnit.NANOSECONDS));
	}

	/**
	 * Describe what is to run. A scheduler tells that in no other way than in words.
	 */
	String description() {
		Object inner = Objects.requireNonNullElse(PrivateMember.DECORATED_TASK.get(this.task), this.task);
		try {
			return WRAPPERS.matcher(inner.toString()).replaceAll("");
		}
		catch (RuntimeException ex) {
			return "a task";
		}
	}

	/**
	 * Return whether it is no library's housekeeping, as far as its description shows.
	 */
	boolean isOf(ApplicationCode code) {
		Matcher className = CLASS_NAME.matcher(description());
		return !className.lookingAt() || code.owns(className.group());
	}

}
