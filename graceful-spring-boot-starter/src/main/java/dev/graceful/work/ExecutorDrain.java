package dev.graceful.work;

import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.function.BooleanSupplier;

import dev.graceful.engine.Findings;
import dev.graceful.engine.ShutdownEngine;
import dev.graceful.inflight.Backlog;
import dev.graceful.inflight.InFlightRegistry;

/**
 * Waits for a moment at which all executors are idle. None is shut down for that, so jobs
 * can hand work to each other until the end.
 */
final class ExecutorDrain implements Backlog {

	private static final Duration BRIEFLY = Duration.ofMillis(500);

	private static final int BUSY_PAUSE_MILLIS = 5;

	private static final int ROUNDS_PER_INSPECTION = 20;

	private final ExecutorRegistry registry;

	private final Findings findings;

	private final InFlightRegistry inFlight;

	private final ScheduledMethods scheduledMethods;

	private final List<TimerRest> timers;

	private final Runnable windDown;

	private final BooleanSupplier hurried;

	/**
	 * Create an instance.
	 * @param registry the executors
	 * @param engine the engine
	 * @param inFlight the other work
	 * @param scheduledMethods the methods to end when no work is left that could need
	 * them
	 * @param windDown what must have happened before any wait
	 * @param hurried whether to wait only briefly
	 */
	ExecutorDrain(ExecutorRegistry registry, ShutdownEngine engine, InFlightRegistry inFlight,
			ScheduledMethods scheduledMethods, Runnable windDown, BooleanSupplier hurried) {
		this.registry = registry;
		this.findings = engine.findings();
		this.inFlight = inFlight;
		this.scheduledMethods = scheduledMethods;
		this.timers = List.of(new TimerRest(engine.threads(), false), new TimerRest(engine.threads(), true));
		this.windDown = windDown;
		this.hurried = hurried;
	}

	/**
	 * Rest or end the timers that no work needs any more.
	 */
	void tendTimers() {
		List<WatchedExecutor> executors = this.registry.watched();
		for (TimerRest rest : this.timers) {
			rest.update(executors);
		}
		if (this.scheduledMethods.areRunning() && executors.stream().allMatch((executor) -> executor.oneOffJobs() == 0)
				&& !this.inFlight.isBusyBesides(this)) {
			endScheduledMethods();
		}
	}

	void endScheduledMethods() {
		this.scheduledMethods.end();
		for (WatchedExecutor executor : this.registry.watched()) {
			executor.scheduledMethodsEnded();
		}
	}

	// A pool can wake nobody short of being shut down, so this polls. It takes two idle
	// rounds with no progress between them, because a round is not atomic.
	@Override
	public boolean awaitIdle() throws InterruptedException {
		this.windDown.run();
		long start = System.nanoTime();
		long idleAt = -1;
		for (int round = 1;; round++) {
			tendTimers();
			List<WatchedExecutor> executors = this.registry.watched();
			boolean idle = true;
			long progress = 0;
			for (WatchedExecutor executor : executors) {
				Load load = executor.load();
				idle &= load.jobs() == 0;
				progress += load.progress();
			}
			if (executors.isEmpty() || (idle && progress == idleAt)) {
				return round > 2;
			}
			idleAt = idle ? progress : -1;
			if (this.hurried.getAsBoolean() && System.nanoTime() - start > BRIEFLY.toNanos()) {
				executors.forEach((executor) -> executor.giveUp(this.findings));
				return true;
			}
			if (!idle && round % ROUNDS_PER_INSPECTION == 2) {
				executors.forEach((executor) -> executor.discountEndlessJobs(this.findings));
			}
			Thread.sleep(idle ? 1 : BUSY_PAUSE_MILLIS);
		}
	}

	@Override
	public List<String> describe() {
		List<String> busy = new ArrayList<>();
		for (WatchedExecutor executor : this.registry.watched()) {
			Load load = executor.load();
			if (load.jobs() > 0) {
				busy.add("executor " + executor.describe(load));
			}
		}
		return busy;
	}

	@Override
	public void abandon(Findings findings) {
		endScheduledMethods();
		this.registry.watched().forEach((executor) -> executor.abandon(findings));
	}

}
