package dev.graceful.autoconfigure.properties;

import java.time.Duration;
import java.time.temporal.ChronoUnit;

import org.jspecify.annotations.Nullable;

import org.springframework.boot.convert.DurationUnit;

import dev.graceful.ShutdownPhase;

/**
 * The time limits of the phases.
 */
public final class PhaseProperties {

	private final Limits announce = new Limits();

	private final Limits traffic = new Limits();

	private final Limits requests = new Limits();

	private final Limits workers = new Limits();

	private final Limits flush = new Limits();

	private final Limits close = new Limits();

	public Limits getAnnounce() {
		return this.announce;
	}

	public Limits getTraffic() {
		return this.traffic;
	}

	public Limits getRequests() {
		return this.requests;
	}

	public Limits getWorkers() {
		return this.workers;
	}

	public Limits getFlush() {
		return this.flush;
	}

	public Limits getClose() {
		return this.close;
	}

	public Limits of(ShutdownPhase phase) {
		return switch (phase) {
			case ANNOUNCE -> this.announce;
			case TRAFFIC -> this.traffic;
			case REQUESTS -> this.requests;
			case WORKERS -> this.workers;
			case FLUSH -> this.flush;
			case CLOSE -> this.close;
		};
	}

	/**
	 * The time limits of one phase.
	 */
	public static final class Limits {

		/**
		 * Longest time the phase may take. By default, what is left less the reserves of
		 * later phases.
		 */
		@DurationUnit(ChronoUnit.SECONDS)
		private @Nullable Duration timeout;

		/**
		 * Time that earlier phases must leave for this one. By default, a tenth of the
		 * timeout from REQUESTS on.
		 */
		@DurationUnit(ChronoUnit.SECONDS)
		private @Nullable Duration reserve;

		public @Nullable Duration getTimeout() {
			return this.timeout;
		}

		public void setTimeout(@Nullable Duration timeout) {
			this.timeout = timeout;
		}

		public @Nullable Duration getReserve() {
			return this.reserve;
		}

		public void setReserve(@Nullable Duration reserve) {
			this.reserve = reserve;
		}

	}

}
