package dev.graceful.work;

import java.util.List;

import dev.graceful.engine.Findings;
import dev.graceful.engine.Text;
import dev.graceful.engine.Threads;
import dev.graceful.lifecycle.SpringContexts;

/**
 * One executor, and how far its drain has come.
 */
final class WatchedExecutor {

	private static final int MOST_CLOSING_JOBS = 16;

	private final String name;

	private final JobWatch watch;

	private volatile boolean givenUp;

	private volatile int neverEnding;

	private volatile Load lastInspected = Load.NONE;

	WatchedExecutor(String name, JobWatch watch) {
		this.name = name;
		this.watch = watch;
	}

	String name() {
		return this.name;
	}

	JobWatch watch() {
		return this.watch;
	}

	/**
	 * Return the load that is worth waiting for.
	 */
	Load load() {
		Load load = this.givenUp ? Load.NONE : this.watch.load();
		return (load.jobs() > this.neverEnding) ? load : new Load(0, 0, load.progress());
	}

	/**
	 * Stop waiting if the only jobs left are themselves waiting for the shutdown, because
	 * they closed the context or called {@code System.exit}.
	 */
	void discountClosingJobs(Findings findings) {
		Load load = load();
		boolean stalled = load.equals(this.lastInspected);
		this.lastInspected = load;
		if (load.running() == 0 || load.running() > MOST_CLOSING_JOBS || (load.queued() > 0 && !stalled)
				|| this.watch.threads().stream().filter(SpringContexts::isClosedBy).count() < load.running()) {
			return;
		}
		this.neverEnding = load.jobs();
		if (load.queued() > 0) {
			findings.abandon(kind(), load.queued(), List.of());
			findings.warn("Jobs of executor '%s' were queued behind one that waits for the shutdown to end. "
				.formatted(this.name) + "Have it call ShutdownManager.shutdown(reason), which returns at once.");
		}
	}

	/**
	 * Wait no more, and report the jobs that are left. They are not interrupted: they can
	 * still use whatever time the executor's own settings give them.
	 */
	void abandon(Findings findings) {
		Load load = load();
		if (load.jobs() > 0) {
			giveUp(findings);
			List<Thread> threads = this.watch.threads();
			findings.abandon(kind(), Math.max(1, load.jobs() - this.neverEnding),
					threads.stream().map((thread) -> Text.line(thread.getName(), 100)).toList());
			threads.stream()
				.limit(1)
				.forEach((thread) -> findings
					.notice(Threads.stuck("A job of executor '%s'".formatted(this.name), thread)));
		}
	}

	void giveUp(Findings findings) {
		Load load = load();
		if (load.jobs() > 0) {
			this.givenUp = true;
			findings.warn(("Executor %s did not run dry. If it runs an endless loop, mark it @NotDrained "
					+ "or add '%s' to graceful.executors.exclude.")
				.formatted(describe(load), this.name));
		}
	}

	String describe(Load load) {
		return "'%s' (%d running, %d queued)".formatted(this.name, load.running(), load.queued());
	}

	private String kind() {
		return "executor:" + this.name;
	}

}
