package dev.graceful.autoconfigure.properties;

import java.time.Duration;
import java.time.temporal.ChronoUnit;

import org.jspecify.annotations.Nullable;

import org.springframework.boot.convert.DurationUnit;

/**
 * The wait for routing to move away.
 */
public final class TrafficProperties {

	/**
	 * Time without a request after which routing counts as having moved away. By default,
	 * 1s to 5s depending on recent traffic.
	 */
	@DurationUnit(ChronoUnit.SECONDS)
	private @Nullable Duration quietPeriod;

	/**
	 * Shortest time to keep serving, for a slow load balancer with sparse traffic.
	 */
	@DurationUnit(ChronoUnit.SECONDS)
	private Duration minWait = Duration.ofSeconds(0);

	public @Nullable Duration getQuietPeriod() {
		return this.quietPeriod;
	}

	public void setQuietPeriod(@Nullable Duration quietPeriod) {
		this.quietPeriod = quietPeriod;
	}

	public Duration getMinWait() {
		return this.minWait;
	}

	public void setMinWait(Duration minWait) {
		this.minWait = minWait;
	}

}
