package dev.graceful.actuate.health;

import org.springframework.boot.health.contributor.Health;
import org.springframework.boot.health.contributor.HealthIndicator;

import dev.graceful.engine.EngineState;
import dev.graceful.engine.ShutdownEngine;

/**
 * Takes the overall health out of service while the application is out of rotation. It
 * reads the engine, which a late {@code ACCEPTING_TRAFFIC} event cannot undo.
 */
public final class DrainingHealthIndicator implements HealthIndicator {

	/**
	 * The indicator's name among the health components.
	 */
	static final String NAME = "graceful";

	private final ShutdownEngine engine;

	public DrainingHealthIndicator(ShutdownEngine engine) {
		this.engine = engine;
	}

	@Override
	public Health health() {

		EngineState state = this.engine.state();
		return (state.isOutOfRotation() ? Health.outOfService() : Health.up()).withDetail("state", state.state().name())
			.build();
	}

}
