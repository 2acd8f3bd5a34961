package dev.graceful.actuate.health;

import java.util.function.BiFunction;

import org.springframework.beans.factory.ObjectProvider;
import org.springframework.beans.factory.config.BeanPostProcessor;
import org.springframework.boot.health.actuate.endpoint.HealthEndpointGroup;
import org.springframework.boot.health.actuate.endpoint.HealthEndpointGroups;

import dev.graceful.engine.ShutdownEngine;
import dev.graceful.traffic.TrafficMonitor;

/**
 * Wraps the health groups. Boot's probe groups ignore the configured status order and
 * mapping, so no indicator alone could make them say DRAINING or DEGRADED.
 */
public final class HealthGroupsPostProcessor implements BeanPostProcessor {

	private final ObjectProvider<ShutdownEngine> engine;

	private final ObjectProvider<TrafficMonitor> monitor;

	private final ObjectProvider<HealthChecks> checks;

	private final boolean failLiveness;

	public HealthGroupsPostProcessor(ObjectProvider<ShutdownEngine> engine, ObjectProvider<TrafficMonitor> monitor,
			ObjectProvider<HealthChecks> checks, boolean failLiveness) {
		this.engine = engine;
		this.monitor = monitor;
		this.checks = checks;
		this.failLiveness = failLiveness;
	}

	@Override
	public Object postProcessAfterInitialization(Object bean, String beanName) {
		if (!(bean instanceof HealthEndpointGroups groups)) {
			return bean;
		}
		ShutdownEngine engine = this.engine.getObject();
		TrafficMonitor monitor = this.monitor.getObject();
		HealthChecks checks = this.checks.getObject();
		BiFunction<String, HealthEndpointGroup, HealthEndpointGroup> wrapper = (name, group) -> new CheckedHealthGroup(
				name, new DrainingHealthGroup(name, group, engine, monitor, this.failLiveness), checks);
		return new WrappedHealthGroups(groups, wrapper.apply("", groups.getPrimary()), wrapper);
	}

}
