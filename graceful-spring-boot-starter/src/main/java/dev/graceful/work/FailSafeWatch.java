package dev.graceful.work;

import java.util.List;
import java.util.concurrent.atomic.AtomicBoolean;

import org.apache.commons.logging.LogFactory;

import dev.graceful.engine.Text;

/**
 * Keeps an executor that throws when it is looked at, as a subclass or a mock may, from
 * spoiling the drain of the others.
 */
final class FailSafeWatch implements JobWatch {

	private final String name;

	private final JobWatch watch;

	private final AtomicBoolean warned = new AtomicBoolean();

	FailSafeWatch(String name, JobWatch watch) {
		this.name = name;
		this.watch = watch;
	}

	@Override
	public Load load() {
		try {
			return this.watch.load();
		}
		catch (RuntimeException ex) {
			warnOnce(ex);
			return Load.NONE;
		}
	}

	@Override
	public List<Thread> threads() {
		try {
			return this.watch.threads();
		}
		catch (RuntimeException ex) {
			warnOnce(ex);
			return List.of();
		}
	}

	@Override
	public void prepare() {
		run(this.watch::prepare);
	}

	@Override
	public void stopPeriodicTasks() {
		run(this.watch::stopPeriodicTasks);
	}

	@Override
	public void release() {
		run(this.watch::release);
	}

	private void run(Runnable step) {
		try {
			step.run();
		}
		catch (RuntimeException ex) {
			warnOnce(ex);
		}
	}

	private void warnOnce(RuntimeException error) {
		if (this.warned.compareAndSet(false, true)) {
			LogFactory.getLog(FailSafeWatch.class)
				.warn("Executor '%s' cannot be read, so it may not be drained: %s".formatted(this.name,
						Text.of(error)));
		}
	}

}
