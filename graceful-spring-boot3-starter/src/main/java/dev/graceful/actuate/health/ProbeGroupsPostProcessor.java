package dev.graceful.actuate.health;

import org.springframework.boot.actuate.health.HealthEndpointGroup;
import org.springframework.boot.actuate.health.HealthEndpointGroups;
import org.springframework.boot.actuate.health.HealthEndpointGroupsPostProcessor;
import org.springframework.boot.actuate.health.HttpCodeStatusMapper;
import org.springframework.boot.actuate.health.StatusAggregator;

import dev.graceful.engine.ShutdownEngine;

/**
 * Adds the probe groups, and keeps their indicators out of the groups that the
 * application had until it drains. Its health would otherwise be OUT_OF_SERVICE while a
 * runner runs.
 *
 * @param probes adds the groups
 * @param engine knows whether the application drains
 */
public record ProbeGroupsPostProcessor(HealthEndpointGroupsPostProcessor probes,
		ShutdownEngine engine) implements HealthEndpointGroupsPostProcessor {

	@Override
	public HealthEndpointGroups postProcessHealthEndpointGroups(HealthEndpointGroups groups) {
		return this.probes.postProcessHealthEndpointGroups(
				new WrappedHealthGroups(groups, new WithoutStates("", groups.getPrimary()), WithoutStates::new));
	}

	private final class WithoutStates extends DelegatingHealthGroup {

		WithoutStates(String name, HealthEndpointGroup group) {
			super(name, group);
		}

		@Override
		public boolean isMember(String member) {
			boolean hidden = "livenessState".equals(member) || ("readinessState".equals(member) && !isDraining());
			return this.group.isMember(member) && !(hidden && takesEverything());
		}

		private boolean isDraining() {
			return engine().state().isOutOfRotation();
		}

		// A group that names a state wants it.
		private boolean takesEverything() {
			return this.group.isMember("nobody has this name");
		}

		@Override
		public StatusAggregator getStatusAggregator() {
			return this.group.getStatusAggregator();
		}

		@Override
		public HttpCodeStatusMapper getHttpCodeStatusMapper() {
			return this.group.getHttpCodeStatusMapper();
		}

	}

}
