package dev.graceful.lifecycle;

import java.time.Duration;

import org.springframework.boot.availability.AvailabilityChangeEvent;
import org.springframework.boot.availability.ReadinessState;
import org.springframework.context.ApplicationContext;

import dev.graceful.ShutdownManager;
import dev.graceful.ShutdownPhase;
import dev.graceful.ShutdownReport;
import dev.graceful.ShutdownStateChangedEvent;
import dev.graceful.ShutdownTask;
import dev.graceful.ShutdownTaskFailedEvent;
import dev.graceful.engine.EngineState;
import dev.graceful.engine.ShutdownListener;
import dev.graceful.engine.Stage;
import dev.graceful.engine.TaskContext;

/**
 * Publishes what the engine does as application events.
 */
public final class ShutdownEvents implements ShutdownListener {

	private final ApplicationContext context;

	private final ShutdownManager manager;

	public ShutdownEvents(ContextShutdown shutdown, ShutdownManager manager) {
		this.context = shutdown.context();
		this.manager = manager;
		shutdown.engine().addIsolatedListener("An application listener", Duration.ofSeconds(1), this);
		shutdown.engine()
			.register(ShutdownTask.named("graceful.readiness")
				.phase(ShutdownPhase.ANNOUNCE)
				.run((task) -> refuseTraffic(shutdown, TaskContext.of(task))), Stage.MAIN);
	}

	// Boot says this itself when a web context closes, which a trigger puts off until
	// after REQUESTS.
	private void refuseTraffic(ContextShutdown shutdown, TaskContext task) {
		if (!shutdown.isRefreshed() || shutdown.context().isClosed()) {
			task.skip();
			return;
		}
		AvailabilityChangeEvent.publish(this.context, ReadinessState.REFUSING_TRAFFIC);
	}

	@Override
	public void stateChanged(EngineState state) {
		this.context.publishEvent(new ShutdownStateChangedEvent(this.manager, state.state()));
	}

	@Override
	public void taskEnded(ShutdownReport.Task task) {
		if (task.status().isFailure()) {
			this.context.publishEvent(new ShutdownTaskFailedEvent(this.manager, task));
		}
	}

}
