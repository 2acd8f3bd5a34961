package dev.graceful.work;

import java.util.concurrent.Future;
import java.util.concurrent.RejectedExecutionHandler;
import java.util.concurrent.RunnableScheduledFuture;
import java.util.concurrent.ScheduledThreadPoolExecutor;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.TimeUnit;

import org.jspecify.annotations.Nullable;

import dev.graceful.internals.PrivateMember;

/**
 * Lets a scheduler that has been shut down go on taking one-off tasks. The shutdown ends
 * everything that repeats, as it does without the starter, while jobs and cleanups can
 * still hand the scheduler a retry or a timeout.
 */
final class LateTaskHandler implements RejectedExecutionHandler {

	private final ScheduledThreadPoolExecutor pool;

	private final RejectedExecutionHandler original;

	/**
	 * A task that never comes due. A pool keeps its threads while its queue has one.
	 */
	private volatile @Nullable Future<?> placeholder;

	LateTaskHandler(ScheduledThreadPoolExecutor pool) {
		this.pool = pool;
		this.original = pool.getRejectedExecutionHandler();
	}

	void open() {
		if (!this.pool.isShutdown()) {
			this.placeholder = this.pool.schedule(() -> {
			}, 365, TimeUnit.DAYS);
			this.pool.setRejectedExecutionHandler(this);
		}

	}

	@Override
	public void rejectedExecution(Runnable task, ThreadPoolExecutor executor) {
		if (isOneOff(task) && isHeldOpen()) {
			this.pool.getQueue().add(task);
			this.pool.prestartCoreThread();
			if (isHeldOpen() || !this.pool.remove(task)) {
				return;
			}
		}
		this.original.rejectedExecution(task, executor);
	}

	private boolean isOneOff(Runnable task) {
		return task instanceof RunnableScheduledFuture<?> scheduled && !scheduled.isPeriodic() && !isCalledByTrigger();
	}

	/**
	 * Tell whether a cron or other trigger task is scheduling its next run, which to a
	 * pool looks like any one-off task.
	 */
	private boolean isCalledByTrigger() {
		return PrivateMember.TRIGGER_SCHEDULE.isIn(new Throwable().getStackTrace());
	}

	boolean isPlaceholder(Future<?> task) {
		return task == this.placeholder;
	}

	private boolean isHeldOpen() {
		return this.placeholder instanceof Runnable task && this.pool.getQueue().contains(task);
	}

	void close() {

		if (this.placeholder instanceof Runnable task) {
			this.pool.setRejectedExecutionHandler(this.original);
			this.pool.remove(task);
		}
	}

}
