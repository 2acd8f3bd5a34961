package dev.graceful.autoconfigure.properties;

import java.time.Duration;
import java.time.temporal.ChronoUnit;
import java.util.ArrayList;
import java.util.List;

import org.springframework.boot.convert.DurationUnit;

/**
 * Executors and schedulers.
 */
public final class ExecutorProperties {

	/**
	 * Bean names of executors whose jobs are not waited for, such as one that runs an
	 * endless loop. An asterisk stands for any text.
	 */
	private List<String> exclude = new ArrayList<>();

	/**
	 * Longest wait for the application's code on shared and private pools, and for
	 * one-off tasks that are soon due. A bare number means seconds.
	 */
	@DurationUnit(ChronoUnit.SECONDS)
	private Duration unmanagedWait = Duration.ofSeconds(5);

	public Duration getUnmanagedWait() {
		return this.unmanagedWait;
	}

	public void setUnmanagedWait(Duration unmanagedWait) {
		this.unmanagedWait = unmanagedWait;
	}

	public List<String> getExclude() {
		return this.exclude;
	}

	public void setExclude(List<String> exclude) {
		this.exclude = exclude;
	}

}
