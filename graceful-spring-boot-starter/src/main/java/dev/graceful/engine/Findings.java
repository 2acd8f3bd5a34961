package dev.graceful.engine;

import java.time.Duration;
import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;

import org.jspecify.annotations.Nullable;

import dev.graceful.ShutdownReport;

/**
 * Collects what a report says besides its phases and tasks. Thread-safe.
 */
public final class Findings {

	private static final int MOST_WARNINGS = 100;

	private static final int MOST_NAMED = 10;

	private final Set<String> warnings = new LinkedHashSet<>();

	private final List<ShutdownReport.Abandoned> abandoned = new ArrayList<>();

	private final List<ShutdownReport.Abandoned> dropped = new ArrayList<>();

	private final List<ShutdownReport.Stuck> stuck = new ArrayList<>();

	private ShutdownReport.Outcome outcome = ShutdownReport.Outcome.CLEAN;

	private @Nullable Throwable failure;

	Findings() {
	}

	/**
	 * Record something that deserves a look, without changing the outcome.
	 */
	public synchronized void warn(String warning) {
		if (this.warnings.size() < MOST_WARNINGS) {
			this.warnings.add(warning);
		}
	}

	/**
	 * Record accepted work that was given up, if there is any.
	 * @param kind the kind of work
	 * @param work its pieces, oldest first, which are named by their {@code toString()}
	 */
	public void abandon(String kind, List<?> work) {
		if (!work.isEmpty()) {
			abandon(kind, work.size(), work);
		}
	}

	/**
	 * Record accepted work that was given up, of which only some can be named.
	 */
	public synchronized void abandon(String kind, int count, List<?> oldest) {
		this.abandoned.add(new ShutdownReport.Abandoned(kind, count,
				oldest.stream().limit(MOST_NAMED).map(Object::toString).toList()));
		worsen(ShutdownReport.Outcome.TIMED_OUT);
	}

	/**
	 * Record work that is lost although the starter never took charge of it. It is a
	 * warning, and leaves the outcome as it is.
	 * @param kind the kind of work
	 * @param count how many pieces
	 * @param oldest some of them, which are named by their {@code toString()}
	 * @param warning says what they were, and how to keep them
	 */
	public synchronized void drop(String kind, int count, List<?> oldest, String warning) {
		this.dropped.add(new ShutdownReport.Abandoned(kind, count,
				oldest.stream().limit(MOST_NAMED).map(Object::toString).toList()));
		warn(warning);
	}

	public synchronized List<ShutdownReport.Abandoned> dropped() {
		return List.copyOf(this.dropped);
	}

	/**
	 * Record a thread that made the shutdown miss a deadline.
	 */
	public synchronized void blame(ShutdownReport.Stuck thread) {
		notice(thread);
		worsen(ShutdownReport.Outcome.TIMED_OUT);
	}

	/**
	 * Record a thread that did not end, without changing the outcome.
	 */
	public synchronized void notice(ShutdownReport.Stuck thread) {
		if (!this.stuck.contains(thread)) {
			this.stuck.add(thread);
		}
	}

	/**
	 * Record why the application cannot go on. The first failure is kept.
	 */
	public synchronized void fail(Throwable failure) {
		this.failure = (this.failure != null) ? this.failure : failure;
		worsen(ShutdownReport.Outcome.FAILED);
	}

	public synchronized void worsen(ShutdownReport.Outcome outcome) {
		this.outcome = (outcome.compareTo(this.outcome) > 0) ? outcome : this.outcome;
	}

	synchronized ShutdownReport report(EngineState state, Duration duration, Duration timeout,
			List<ShutdownReport.Phase> phases) {
		return new ShutdownReport(state.reason(), this.outcome, this.failure, state.startedAt(), duration, timeout,
				phases, this.abandoned, this.stuck, List.copyOf(this.warnings));
	}

}
