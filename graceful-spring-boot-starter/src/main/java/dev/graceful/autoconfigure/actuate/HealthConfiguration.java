package dev.graceful.autoconfigure.actuate;

import org.jspecify.annotations.Nullable;

import org.springframework.beans.factory.ObjectProvider;
import org.springframework.boot.autoconfigure.condition.ConditionalOnClass;
import org.springframework.boot.autoconfigure.condition.ConditionalOnMissingBean;
import org.springframework.boot.autoconfigure.condition.SearchStrategy;
import org.springframework.boot.health.actuate.endpoint.HealthEndpointGroups;
import org.springframework.boot.health.autoconfigure.contributor.ConditionalOnEnabledHealthIndicator;
import org.springframework.context.ApplicationContext;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Configuration;
import org.springframework.context.annotation.Lazy;

import dev.graceful.actuate.health.DrainingHealthIndicator;
import dev.graceful.actuate.health.HealthChecks;
import dev.graceful.actuate.health.HealthGroupsPostProcessor;
import dev.graceful.autoconfigure.settings.GracefulSettings;
import dev.graceful.engine.ShutdownEngine;
import dev.graceful.service.ServiceRegistry;
import dev.graceful.traffic.TrafficMonitor;

/**
 * The probes and the health checks.
 */
@Configuration(proxyBeanMethods = false)
@ConditionalOnClass(HealthEndpointGroups.class)
@Lazy(false)
public final class HealthConfiguration {

	@Bean
	@ConditionalOnMissingBean(name = "gracefulHealthIndicator", search = SearchStrategy.CURRENT)
	@ConditionalOnEnabledHealthIndicator("graceful")
	DrainingHealthIndicator gracefulHealthIndicator(ShutdownEngine gracefulEngine,
			TrafficMonitor gracefulTrafficMonitor) {
		return new DrainingHealthIndicator(gracefulEngine, gracefulTrafficMonitor);
	}

	@Bean
	HealthChecks gracefulHealthChecks(ApplicationContext context, ShutdownEngine gracefulEngine,
			@Nullable ServiceRegistry gracefulServiceRegistry) {
		return new HealthChecks(context, gracefulEngine, gracefulServiceRegistry);
	}

	@Bean
	static HealthGroupsPostProcessor gracefulHealthGroupsPostProcessor(GracefulSettings gracefulSettings,
			ObjectProvider<ShutdownEngine> gracefulEngine, ObjectProvider<TrafficMonitor> gracefulTrafficMonitor,
			ObjectProvider<HealthChecks> gracefulHealthChecks) {
		return new HealthGroupsPostProcessor(gracefulEngine, gracefulTrafficMonitor, gracefulHealthChecks,
				gracefulSettings.properties().getProbes().isFailLiveness());
	}

}
