package dev.graceful.autoconfigure.settings;

import java.time.Duration;
import java.time.temporal.ChronoUnit;
import java.util.EnumMap;
import java.util.Map;
import java.util.Optional;

import org.jspecify.annotations.Nullable;

import dev.graceful.ShutdownPhase;
import dev.graceful.autoconfigure.properties.GracefulProperties;
import dev.graceful.autoconfigure.properties.PhaseProperties;
import dev.graceful.engine.Budget;
import dev.graceful.engine.InvalidPlanException;
import dev.graceful.engine.Text;
import dev.graceful.process.Platform;

/**
 * Works the budget out from the properties, the platform, and the waits that the
 * application had chosen before it had the starter.
 *
 * @param properties the starter's properties
 * @param platform where the application runs, if that is known
 * @param springTimeout the wait that it chose for requests, if any
 * @param executorWait the longest wait that it chose for an executor, or zero
 */
public record BudgetSettings(GracefulProperties properties, @Nullable Platform platform,
		@Nullable Duration springTimeout, Duration executorWait) {

	private static final Duration DEFAULT_TIMEOUT = Duration.ofSeconds(25);

	private static final Duration LONGEST_MARGIN = Duration.ofSeconds(5);

	/**
	 * The longest quiet period, and the turn of ANNOUNCE.
	 */
	private static final Duration USUAL_TRAFFIC_WAIT = Duration.ofMillis(5250);

	public BudgetSettings withExecutorWait(Duration wait) {
		return new BudgetSettings(this.properties, this.platform, this.springTimeout,
				Budget.max(this.executorWait, wait));
	}

	public Budget budget() {
		Duration gracePeriod = this.properties.getGracePeriod();
		if (gracePeriod != null) {
			Budget.requireInRange("graceful.grace-period", gracePeriod, Duration.ofMillis(200));
		}
		if (this.properties.getTimeout() != null) {
			return budget(this.properties.getTimeout());
		}
		if (gracePeriod != null) {
			return budget(within(gracePeriod));
		}
		Budget usual = keepingChosenWaits(budget(DEFAULT_TIMEOUT));
		if (this.platform == null || this.platform.setting() != null) {
			return usual;
		}
		// What starts anywhere else must start here too.
		try {
			return budget(within(this.platform.gracePeriod())).checkedAs(usual);
		}
		catch (InvalidPlanException ex) {
			return usual;
		}
	}

	private static Duration within(Duration gracePeriod) {
		return gracePeriod.minus(Budget.min(LONGEST_MARGIN, gracePeriod.dividedBy(6))).truncatedTo(ChronoUnit.MILLIS);
	}

	private Budget budget(Duration timeout) {
		Map<ShutdownPhase, Duration> limits = new EnumMap<>(ShutdownPhase.class);
		Map<ShutdownPhase, Duration> reserves = new EnumMap<>(ShutdownPhase.class);
		for (ShutdownPhase phase : ShutdownPhase.values()) {
			PhaseProperties.Limits configured = this.properties.getPhases().of(phase);
			if (configured.getTimeout() != null) {
				limits.put(phase, configured.getTimeout());
			}
			if (configured.getReserve() != null) {
				reserves.put(phase, configured.getReserve());
			}
		}
		return new Budget(timeout, limits, reserves);
	}

	private Budget keepingChosenWaits(Budget budget) {
		if (this.springTimeout != null) {
			// The phase also pays for the interrupt, and holds back a twenty-fifth of the
			// whole timeout for stopping message listeners.
			Duration needed = this.springTimeout.plus(Budget.INTERRUPT_GRACE)
				.multipliedBy(25)
				.dividedBy(24)
				.plusSeconds(1);
			budget = budget.keeping(ShutdownPhase.REQUESTS, needed.plus(this.executorWait.dividedBy(24)),
					budget.window(ShutdownPhase.TRAFFIC));
		}
		return budget.keeping(ShutdownPhase.WORKERS, this.executorWait.plus(Budget.INTERRUPT_GRACE.multipliedBy(2)),
				USUAL_TRAFFIC_WAIT);
	}

	/**
	 * Say if the budget may outlast the platform's limit, or cuts a chosen wait short.
	 */
	public Optional<String> warning() {
		Budget budget = budget();
		Duration timeout = budget.timeout();
		Duration gracePeriod = this.properties.getGracePeriod();
		String mayTake = "A shutdown may take %s, but ".formatted(Text.of(timeout));
		if (gracePeriod != null && timeout.compareTo(gracePeriod) > 0) {
			return Optional.of(mayTake
					+ "'graceful.grace-period' says that the process is killed after %s. "
						.formatted(Text.of(gracePeriod))
					+ "Remove 'graceful.timeout', which then follows from the grace period.");
		}
		if (gracePeriod == null && this.platform != null && timeout.compareTo(this.platform.gracePeriod()) > 0) {
			String kills = "%s kills the process after %s".formatted(this.platform,
					Text.of(this.platform.gracePeriod()));
			return Optional.of(mayTake + kills + ((this.platform.setting() == null)
					? ". Lower 'graceful.timeout' and the times of the phases, or remove them."
					: " by default, perhaps before any cleanup has run. Set 'graceful.grace-period' to your %s, after raising that if the shutdown needs longer."
						.formatted(this.platform.setting())));
		}
		return cutShort(budget, ShutdownPhase.REQUESTS, "'spring.lifecycle.timeout-per-shutdown-phase'",
				this.springTimeout)
			.or(() -> cutShort(budget, ShutdownPhase.WORKERS, "An executor's await-termination-period",
					this.executorWait));
	}

	private Optional<String> cutShort(Budget budget, ShutdownPhase phase, String what, @Nullable Duration chosen) {
		Duration most = budget.needing((any) -> Duration.ZERO).window(phase);
		return (chosen == null || chosen.compareTo(most) <= 0) ? Optional.empty() : Optional
			.of("%s is %s, but %s can last %s at most, in a shutdown of %s. ".formatted(what, Text.of(chosen), phase,
					Text.of(most), Text.of(budget.timeout()))
					+ "Remove that wait, or allow more time on the platform and in 'graceful.grace-period' or 'graceful.timeout'.");
	}

}
