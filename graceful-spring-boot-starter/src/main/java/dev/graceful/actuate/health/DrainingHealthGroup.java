package dev.graceful.actuate.health;

import java.util.HashSet;
import java.util.Set;

import org.springframework.boot.actuate.endpoint.web.WebEndpointResponse;
import org.springframework.boot.health.actuate.endpoint.HealthEndpointGroup;
import org.springframework.boot.health.actuate.endpoint.HttpCodeStatusMapper;
import org.springframework.boot.health.actuate.endpoint.StatusAggregator;
import org.springframework.boot.health.contributor.Status;

import dev.graceful.engine.ShutdownEngine;
import dev.graceful.traffic.TrafficMonitor;

/**
 * A health group that is the application's own, except while the application warms up or
 * is out of rotation.
 */
final class DrainingHealthGroup extends DelegatingHealthGroup {

	static final Status WARMING_UP = new Status("WARMING_UP");

	private static final Status DRAINING = new Status("DRAINING");

	private static final String READINESS_STATE = "readinessState";

	private final ShutdownEngine engine;

	private final TrafficMonitor monitor;

	private final boolean failLiveness;

	DrainingHealthGroup(String name, HealthEndpointGroup group, ShutdownEngine engine, TrafficMonitor monitor,
			boolean failLiveness) {
		super(name, group);
		this.engine = engine;
		this.monitor = monitor;
		this.failLiveness = failLiveness;
	}

	@Override
	public boolean isMember(String member) {
		boolean own = DrainingHealthIndicator.NAME.equals(member);
		if (!(isDraining() || this.monitor.isWarmingUp()) || !(own || READINESS_STATE.equals(member))) {
			return this.group.isMember(member);
		}
		// A liveness group of "*" must not get the pod killed, and any group that follows
		// readiness must fail.
		return !isLiveness() && (this.group.isMember(member) || this.group.isMember(READINESS_STATE));
	}

	@Override
	public StatusAggregator getStatusAggregator() {
		this.monitor.probeArrived();
		StatusAggregator aggregator = this.group.getStatusAggregator();
		boolean draining = isDraining();
		if (!draining && (isLiveness() || !this.monitor.isWarmingUp())) {
			return aggregator;
		}
		if (!isLiveness() && !isReadiness()) {
			// The starter's own indicator would say so, but can be switched off.
			return isMember(DrainingHealthIndicator.NAME)
					? (statuses) -> aggregator.getAggregateStatus(withOutOfService(statuses)) : aggregator;
		}
		return (statuses) -> {
			Status status = aggregator.getAggregateStatus(statuses);
			return (isLiveness() && isFailing(status)) ? status : draining ? DRAINING : WARMING_UP;
		};
	}

	private Set<Status> withOutOfService(Set<Status> statuses) {
		Set<Status> all = new HashSet<>(statuses);
		all.add(Status.OUT_OF_SERVICE);
		return all;
	}

	private boolean isFailing(Status status) {
		return Status.DOWN.equals(status) || this.group.getHttpCodeStatusMapper().getStatusCode(status) >= 400;
	}

	@Override
	public HttpCodeStatusMapper getHttpCodeStatusMapper() {
		return (status) -> {
			if (!(DRAINING.equals(status) || WARMING_UP.equals(status)) || !(isLiveness() || isReadiness())) {
				return this.group.getHttpCodeStatusMapper().getStatusCode(status);
			}
			return (isLiveness() && !this.failLiveness) ? WebEndpointResponse.STATUS_OK
					: WebEndpointResponse.STATUS_SERVICE_UNAVAILABLE;
		};
	}

	private boolean isDraining() {
		return this.engine.state().isOutOfRotation();
	}

	private boolean isLiveness() {
		return "liveness".equals(this.name);
	}

	private boolean isReadiness() {
		return "readiness".equals(this.name);
	}

}
