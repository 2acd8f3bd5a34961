package dev.graceful.work;

import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.AbstractExecutorService;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.TimeUnit;

/**
 * Stands in for an executor from {@link Executors} whose class the JDK keeps private and
 * which shows nothing of its jobs. It has every type that code can know that one by.
 */
class CountingExecutorService extends AbstractExecutorService {

	private final ExecutorService delegate;

	private final JobCounter counter;

	CountingExecutorService(ExecutorService delegate) {
		this.delegate = delegate;
		this.counter = new JobCounter(delegate::isTerminated);
	}

	final JobCounter counter() {
		return this.counter;
	}

	JobWatch watch() {
		return this.counter;
	}

	@Override
	public final void execute(Runnable task) {
		if (JobStacks.isLongLived(task)) {
			this.delegate.execute(task);
			return;
		}
		JobCounter.Job job = this.counter.submitted(Objects.requireNonNull(task));
		try {
			this.delegate.execute(job);
		}
		catch (RuntimeException | Error ex) {
			job.withdraw();
			throw ex;
		}
	}

	@Override
	public final void shutdown() {
		this.delegate.shutdown();
	}

	@Override
	public final List<Runnable> shutdownNow() {
		List<Runnable> left = new ArrayList<>(this.delegate.shutdownNow());
		left.replaceAll((task) -> (task instanceof JobCounter.Job job) ? job.withdraw() : task);
		return left;
	}

	@Override
	public final boolean isShutdown() {
		return this.delegate.isShutdown();
	}

	@Override
	public final boolean isTerminated() {
		return this.delegate.isTerminated();
	}

	@Override
	public final boolean awaitTermination(long timeout, TimeUnit unit) throws InterruptedException {
		return this.delegate.awaitTermination(timeout, unit);
	}

	@Override
	public final String toString() {
		return this.delegate.toString();
	}

}
