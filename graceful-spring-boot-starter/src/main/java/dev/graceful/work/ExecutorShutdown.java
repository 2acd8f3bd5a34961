package dev.graceful.work;

import java.util.concurrent.atomic.AtomicBoolean;

import org.springframework.context.ApplicationListener;
import org.springframework.context.ConfigurableApplicationContext;
import org.springframework.context.event.ApplicationContextEvent;
import org.springframework.context.event.ContextClosedEvent;
import org.springframework.context.event.ContextRefreshedEvent;
import org.springframework.core.Ordered;

import dev.graceful.ShutdownContext;
import dev.graceful.ShutdownPhase;
import dev.graceful.ShutdownTask;
import dev.graceful.engine.ShutdownEngine;
import dev.graceful.engine.Stage;
import dev.graceful.engine.TaskContext;
import dev.graceful.engine.Text;
import dev.graceful.engine.Threads;
import dev.graceful.inflight.InFlightRegistry;
import dev.graceful.lifecycle.SpringContexts;

/**
 * Ties the executors into the shutdown: periodic tasks end after {@code REQUESTS}, and
 * the executors run dry in {@code WORKERS} and again at the end of {@code FLUSH}.
 */
public final class ExecutorShutdown implements ApplicationListener<ApplicationContextEvent>, Ordered {

	private final ConfigurableApplicationContext context;

	private final ShutdownEngine engine;

	private final ExecutorRegistry registry;

	private final ExecutorDrain drain;

	private final AtomicBoolean woundDown = new AtomicBoolean();

	// Until the context has started, a shutdown means that it has failed to.
	private volatile boolean hurried = true;

	public ExecutorShutdown(ConfigurableApplicationContext context, ShutdownEngine engine, InFlightRegistry inFlight,
			ExecutorRegistry registry) {
		this.context = context;
		this.engine = engine;
		this.registry = registry;
		this.drain = new ExecutorDrain(registry, engine.findings(), this::windDown, () -> this.hurried);
		inFlight.alsoWaitFor(this.drain);
		engine.register(ShutdownTask.named("graceful.executors").phase(ShutdownPhase.FLUSH).run(this::settle),
				Stage.SETTLE);
	}

	@Override
	public void onApplicationEvent(ApplicationContextEvent event) {
		if (event.getSource() != this.context) {
			return;
		}
		if (event instanceof ContextRefreshedEvent) {
			this.hurried = false;
		}
		else if (event instanceof ContextClosedEvent) {
			this.hurried = isDiscarded(new Throwable().getStackTrace());
			windDown();
		}
	}

	// A test run or a restart that throws a context away has no use for its jobs.
	private boolean isDiscarded(StackTraceElement[] stack) {
		for (StackTraceElement frame : stack) {
			if (frame.getClassName().startsWith("org.springframework.test.context.cache.DefaultContextCache")
					|| frame.getClassName().startsWith("org.springframework.boot.devtools.restart.Restarter")) {
				return true;
			}
		}
		return Threads.isIn(stack, "org.springframework.boot.SpringApplicationShutdownHook", "run")
				&& SpringContexts.isOfSpringBootTest(this.context);
	}

	private void windDown() {
		if (!this.woundDown.compareAndSet(false, true)) {
			return;
		}

		try {
			this.registry.excuseExcluded();
			ScheduledMethods.of(this.context.getBeanFactory()).ifPresent((methods) -> methods.windDown(this.registry));
			for (WatchedExecutor executor : this.registry.watched()) {
				executor.watch().prepare();
				executor.watch().stopPeriodicTasks();
			}
		}
		catch (RuntimeException ex) {
			// It would cost Spring's own listeners their turn.
			this.engine.findings().warn("The executors could not be prepared for the drain: " + Text.of(ex));
		}
	}

	private void settle(ShutdownContext context) throws InterruptedException {
		TaskContext task = TaskContext.of(context);
		task.waitingFor(() -> String.join(", ", this.drain.describe()));
		try {
			this.drain.awaitIdle();
		}
		catch (InterruptedException ex) {
			this.drain.abandon(task.findings());
			throw ex;
		}
		finally {
			this.registry.watched().forEach((executor) -> executor.watch().release());
		}
	}

	@Override
	public boolean supportsAsyncExecution() {
		return false;
	}

	// After the listener that runs REQUESTS, and before those of the schedulers.
	@Override
	public int getOrder() {
		return HIGHEST_PRECEDENCE + 1;
	}

}
