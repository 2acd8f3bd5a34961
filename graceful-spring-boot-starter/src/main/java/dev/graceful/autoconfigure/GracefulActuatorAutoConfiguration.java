package dev.graceful.autoconfigure;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;

import io.micrometer.core.instrument.MeterRegistry;
import io.micrometer.observation.ObservationRegistry;
import org.jspecify.annotations.Nullable;

import org.springframework.beans.factory.ObjectProvider;
import org.springframework.boot.actuate.autoconfigure.endpoint.condition.ConditionalOnAvailableEndpoint;
import org.springframework.boot.autoconfigure.AutoConfiguration;
import org.springframework.boot.autoconfigure.EnableAutoConfiguration;
import org.springframework.boot.autoconfigure.condition.ConditionalOnBean;
import org.springframework.boot.autoconfigure.condition.ConditionalOnClass;
import org.springframework.boot.autoconfigure.condition.ConditionalOnMissingBean;
import org.springframework.boot.autoconfigure.condition.SearchStrategy;
import org.springframework.boot.health.actuate.endpoint.HealthEndpointGroups;
import org.springframework.boot.health.autoconfigure.contributor.ConditionalOnEnabledHealthIndicator;
import org.springframework.context.ApplicationContext;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Configuration;
import org.springframework.context.annotation.Lazy;

import dev.graceful.ShutdownManager;
import dev.graceful.actuate.ConnectionsSection;
import dev.graceful.actuate.EndpointSection;
import dev.graceful.actuate.ExecutorsSection;
import dev.graceful.actuate.GracefulEndpoint;
import dev.graceful.actuate.ServicesSection;
import dev.graceful.actuate.health.DrainingHealthIndicator;
import dev.graceful.actuate.health.HealthChecks;
import dev.graceful.actuate.health.HealthGroupsPostProcessor;
import dev.graceful.engine.ShutdownEngine;
import dev.graceful.inflight.InFlightRegistry;
import dev.graceful.metrics.ConnectionMetrics;
import dev.graceful.metrics.LastPush;
import dev.graceful.metrics.ServiceMetrics;
import dev.graceful.metrics.ShutdownMetrics;
import dev.graceful.metrics.ShutdownObservations;
import dev.graceful.service.ServiceRegistry;
import dev.graceful.traffic.TrafficMonitor;
import dev.graceful.web.connection.ServerConnections;
import dev.graceful.work.ExecutorRegistry;

/**
 * {@link EnableAutoConfiguration Auto-configuration} for the probes, the endpoint, the
 * meters and the observations.
 *
 * @since 0.1.0
 */
@AutoConfiguration(
		after = { GracefulAutoConfiguration.class, GracefulWebAutoConfiguration.class,
				GracefulWorkAutoConfiguration.class },
		afterName = "org.springframework.boot.health.autoconfigure.actuate.endpoint.HealthEndpointAutoConfiguration")
@ConditionalOnBean(name = GracefulAutoConfiguration.SHUTDOWN_BEAN_NAME, search = SearchStrategy.CURRENT)
@Lazy(false)
public final class GracefulActuatorAutoConfiguration {

	@Bean
	@ConditionalOnMissingBean(search = SearchStrategy.CURRENT)
	@ConditionalOnAvailableEndpoint
	GracefulEndpoint gracefulEndpoint(ShutdownEngine gracefulEngine, ShutdownManager gracefulShutdownManager,
			InFlightRegistry gracefulInFlightRegistry, @Nullable ServerConnections gracefulServerConnections,
			@Nullable ServiceRegistry gracefulServiceRegistry, @Nullable ExecutorRegistry gracefulExecutorRegistry) {
		List<EndpointSection> sections = new ArrayList<>();
		Optional.ofNullable(gracefulServerConnections).map(ConnectionsSection::new).ifPresent(sections::add);
		Optional.ofNullable(gracefulServiceRegistry).map(ServicesSection::new).ifPresent(sections::add);
		Optional.ofNullable(gracefulExecutorRegistry).map(ExecutorsSection::new).ifPresent(sections::add);
		return new GracefulEndpoint(gracefulEngine, gracefulShutdownManager, gracefulInFlightRegistry.tracker(),
				sections);
	}

	@Configuration(proxyBeanMethods = false)
	@ConditionalOnClass(HealthEndpointGroups.class)
	@Lazy(false)
	static class HealthConfiguration {

		@Bean
		@ConditionalOnMissingBean(name = "gracefulHealthIndicator", search = SearchStrategy.CURRENT)
		@ConditionalOnEnabledHealthIndicator("graceful")
		DrainingHealthIndicator gracefulHealthIndicator(ShutdownEngine gracefulEngine) {
			return new DrainingHealthIndicator(gracefulEngine);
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

	@Configuration(proxyBeanMethods = false)
	@ConditionalOnClass(MeterRegistry.class)
	@Lazy(false)
	static class MicrometerConfiguration {

		@Bean
		ShutdownMetrics gracefulMetrics(ShutdownEngine gracefulEngine, InFlightRegistry gracefulInFlightRegistry,
				TrafficMonitor gracefulTrafficMonitor) {
			return new ShutdownMetrics(gracefulEngine, gracefulInFlightRegistry, gracefulTrafficMonitor);
		}

		@Bean
		@ConditionalOnBean(name = "gracefulServerConnections", search = SearchStrategy.CURRENT)
		ConnectionMetrics gracefulConnectionMetrics(ServerConnections gracefulServerConnections) {
			return new ConnectionMetrics(gracefulServerConnections);
		}

		@Bean
		@ConditionalOnBean(name = "gracefulServiceRegistry", search = SearchStrategy.CURRENT)
		ServiceMetrics gracefulServiceMetrics(ServiceRegistry gracefulServiceRegistry) {
			return new ServiceMetrics(gracefulServiceRegistry);
		}

		@Bean
		ShutdownObservations gracefulObservations(ShutdownEngine gracefulEngine,
				ObjectProvider<ObservationRegistry> registry) {
			return new ShutdownObservations(gracefulEngine, registry.getIfUnique(() -> ObservationRegistry.NOOP));
		}

		@Bean
		LastPush gracefulLastPush(ApplicationContext context, ShutdownEngine gracefulEngine) {
			return new LastPush(context, gracefulEngine);
		}

	}

}
