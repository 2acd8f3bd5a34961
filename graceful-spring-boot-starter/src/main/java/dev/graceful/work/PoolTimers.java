package dev.graceful.work;

import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.RunnableScheduledFuture;
import java.util.concurrent.ScheduledThreadPoolExecutor;

/**
 * Rests the periodic tasks of a pool by keeping them out of its queue.
 */
final class PoolTimers implements Timers {

	private final List<RunnableScheduledFuture<?>> resting = new ArrayList<>();

	private final ScheduledThreadPoolExecutor pool;

	private final boolean endedBySpring;

	private boolean revived;

	private boolean handedBack;

	PoolTimers(ScheduledThreadPoolExecutor pool, boolean shutDownBySpring) {
		this.pool = pool;
		this.endedBySpring = shutDownBySpring && !pool.getContinueExistingPeriodicTasksAfterShutdownPolicy();
	}

	@Override
	public boolean areEndedBySpring() {
		return this.endedBySpring;
	}

	@Override
	public synchronized boolean rest() {
		if (!this.handedBack) {
			SchedulerWatch.tasks(this.pool)
				.filter((task) -> task.isPeriodic() && !task.isDone() && this.pool.remove(task))
				.forEach(this.resting::add);
		}
		return !this.resting.isEmpty();
	}

	@Override
	public synchronized void tick() {
		if (this.resting.isEmpty()) {
			return;
		}
		if (this.endedBySpring) {
			this.revived = true;
			this.pool.setContinueExistingPeriodicTasksAfterShutdownPolicy(true);
		}
		boolean over = this.pool.isTerminated()
				|| (this.pool.isShutdown() && !this.pool.getContinueExistingPeriodicTasksAfterShutdownPolicy());
		for (RunnableScheduledFuture<?> task : this.resting) {
			if (over) {
				task.cancel(false);
			}
			else {
				this.pool.getQueue().add(task);
			}
		}
		this.resting.clear();
		this.pool.prestartCoreThread();
	}

	/**
	 * Leave the tasks as they would be by now without the starter.
	 */
	synchronized void handBack() {
		this.handedBack = true;
		if (this.endedBySpring) {
			this.resting.forEach((task) -> task.cancel(false));
			this.resting.clear();
		}
		if (this.revived) {
			this.pool.setContinueExistingPeriodicTasksAfterShutdownPolicy(false);
		}
		tick();
	}

}
