package dev.graceful.work;

import java.util.List;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.BooleanSupplier;

import org.jspecify.annotations.Nullable;

import org.springframework.core.task.TaskDecorator;

/**
 * Counts the jobs of an executor that has no counters of its own, by wrapping each.
 */
final class JobCounter implements JobWatch {

	private static final long START_PATIENCE = TimeUnit.MILLISECONDS.toNanos(50);

	private static final long LONG_START_PATIENCE = TimeUnit.SECONDS.toNanos(5);

	private final Set<Thread> running = ConcurrentHashMap.newKeySet();

	private final AtomicInteger waiting = new AtomicInteger();

	private final AtomicLong ended = new AtomicLong();

	private final BooleanSupplier dropsJobs;

	private volatile long lastChange = System.nanoTime();

	/**
	 * Create an instance.
	 * @param dropsJobs whether it is usual for a wrapped job not to start, which a
	 * decorator is never told of
	 */
	JobCounter(BooleanSupplier dropsJobs) {
		this.dropsJobs = dropsJobs;
	}

	/**
	 * Make a decorator that counts, around the application's own.
	 */
	TaskDecorator around(@Nullable TaskDecorator decorator) {
		return new Decorator(this, decorator);
	}

	/**
	 * Count a job from now until it has run.
	 */
	Job submitted(Runnable task) {
		this.waiting.incrementAndGet();
		this.lastChange = System.nanoTime();
		return new Job(task);
	}

	/**
	 * Count the current thread as running a job.
	 * @return what to pass to {@link #leave(boolean)}
	 */
	boolean enter() {
		return this.running.add(Thread.currentThread());
	}

	void leave(boolean outermost) {
		this.lastChange = System.nanoTime();
		this.ended.incrementAndGet();
		if (outermost) {
			this.running.remove(Thread.currentThread());
		}
	}

	// A job that has not started although the executor stands idle was dropped, and must
	// not hold the shutdown up.
	@Override
	public Load load() {
		int waiting = this.waiting.get();
		int running = this.running.size();
		long idleFor = System.nanoTime() - this.lastChange;
		if (this.dropsJobs.getAsBoolean()) {
			waiting = (running == 0 && idleFor < START_PATIENCE) ? Math.min(waiting, 1) : 0;
		}
		else if (running == 0 && idleFor > LONG_START_PATIENCE) {
			waiting = 0;
		}
		return new Load(running, waiting, this.ended.get());
	}

	@Override
	public List<Thread> threads() {
		return List.copyOf(this.running);
	}

	/**
	 * A counted job. A scheduler may run it many times.
	 */
	final class Job implements Runnable {

		private final Runnable task;

		private boolean started;

		private Job(Runnable task) {
			this.task = task;
		}

		@Override
		public void run() {
			boolean outermost = enter();
			try {
				withdraw().run();
			}
			finally {
				leave(outermost);
			}
		}

		/**
		 * Stop counting this job as waiting.
		 * @return the job as it was submitted
		 */
		Runnable withdraw() {
			if (!this.started) {
				this.started = true;
				JobCounter.this.waiting.decrementAndGet();
			}
			return this.task;
		}

		@Override
		public String toString() {
			return this.task.toString();
		}

	}

	record Decorator(JobCounter counter, @Nullable TaskDecorator own) implements TaskDecorator {

		@Override
		public Runnable decorate(Runnable task) {
			Runnable decorated = (this.own != null) ? this.own.decorate(task) : task;
			// Such a task is the loop of a listener container, which its owner ends.
			return JobStacks.isLongLived(task) ? decorated : this.counter.submitted(decorated);
		}

	}

}
