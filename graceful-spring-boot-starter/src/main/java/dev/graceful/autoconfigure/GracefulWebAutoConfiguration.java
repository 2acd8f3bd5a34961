package dev.graceful.autoconfigure;

import jakarta.servlet.DispatcherType;

import org.springframework.beans.factory.ObjectProvider;
import org.springframework.beans.factory.SmartInitializingSingleton;
import org.springframework.boot.autoconfigure.AutoConfiguration;
import org.springframework.boot.autoconfigure.EnableAutoConfiguration;
import org.springframework.boot.autoconfigure.condition.ConditionalOnBean;
import org.springframework.boot.autoconfigure.condition.ConditionalOnClass;
import org.springframework.boot.autoconfigure.condition.ConditionalOnWebApplication;
import org.springframework.boot.autoconfigure.condition.SearchStrategy;
import org.springframework.boot.web.servlet.FilterRegistrationBean;
import org.springframework.boot.web.servlet.ServletContextInitializer;
import org.springframework.boot.webflux.autoconfigure.WebHttpHandlerBuilderCustomizer;
import org.springframework.context.ApplicationContext;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Configuration;
import org.springframework.context.annotation.Import;
import org.springframework.context.annotation.Lazy;
import org.springframework.core.Ordered;
import org.springframework.web.accept.ContentNegotiationManager;
import org.springframework.web.servlet.mvc.method.annotation.RequestMappingHandlerAdapter;
import org.springframework.web.socket.sockjs.SockJsService;

import dev.graceful.engine.ShutdownEngine;
import dev.graceful.inflight.InFlightRegistry;
import dev.graceful.traffic.TrafficMonitor;
import dev.graceful.web.RequestGate;
import dev.graceful.web.reactive.InFlightHttpHandler;
import dev.graceful.web.server.ConnectionDrain;
import dev.graceful.web.servlet.EventStreamPostProcessor;
import dev.graceful.web.servlet.ForeignContainerListener;
import dev.graceful.web.servlet.InFlightFilter;
import dev.graceful.web.servlet.SockJsSessions;
import dev.graceful.web.stream.EventStreams;
import dev.graceful.web.stream.StreamPolicy;

/**
 * {@link EnableAutoConfiguration Auto-configuration} for draining HTTP requests.
 *
 * @since 0.1.0
 */
@AutoConfiguration(after = GracefulAutoConfiguration.class)
@ConditionalOnBean(name = GracefulAutoConfiguration.SHUTDOWN_BEAN_NAME, search = SearchStrategy.CURRENT)
@ConditionalOnWebApplication
@Import(EmbeddedServerConfiguration.class)
@Lazy(false)
public final class GracefulWebAutoConfiguration {

	@Bean
	ConnectionDrain gracefulConnectionDrain(ShutdownEngine gracefulEngine, InFlightRegistry gracefulInFlightRegistry,
			GracefulSettings gracefulSettings) {
		return new ConnectionDrain(gracefulEngine, gracefulInFlightRegistry,
				gracefulSettings.properties().getWebsockets().getCloseWindow());
	}

	@Bean
	EventStreams gracefulEventStreams(ShutdownEngine gracefulEngine, ConnectionDrain gracefulConnectionDrain,
			GracefulSettings gracefulSettings) {
		StreamProperties streams = gracefulSettings.properties().getStreams();
		return new EventStreams(gracefulEngine, gracefulConnectionDrain.executor(),
				new StreamPolicy(streams.getEndlessPaths(), streams.getMaxAge()));
	}

	@Bean
	RequestGate gracefulRequestGate(ShutdownEngine gracefulEngine, TrafficMonitor gracefulTrafficMonitor,
			InFlightRegistry gracefulInFlightRegistry, ConnectionDrain gracefulConnectionDrain,
			EventStreams gracefulEventStreams) {
		return new RequestGate(gracefulEngine, gracefulTrafficMonitor, gracefulInFlightRegistry,
				gracefulConnectionDrain, gracefulEventStreams);
	}

	// Not while the filter is made: finding the endpoints would create their beans inside
	// the server's start.
	@Bean
	SmartInitializingSingleton gracefulActuatorRouteFinder(ApplicationContext context,
			RequestGate gracefulRequestGate) {
		return () -> new ActuatorRouteFinder(context).addTo(gracefulRequestGate.actuator());
	}

	@Configuration(proxyBeanMethods = false)
	@ConditionalOnWebApplication(type = ConditionalOnWebApplication.Type.REACTIVE)
	@ConditionalOnClass(WebHttpHandlerBuilderCustomizer.class)
	static class ReactiveConfiguration {

		// Not a WebFilter or a decorator factory, which a management server and a mock
		// WebTestClient would pick up too.
		@Bean
		WebHttpHandlerBuilderCustomizer gracefulHttpHandlerCustomizer(RequestGate gracefulRequestGate) {
			return (builder) -> builder
				.httpHandlerDecorator((handler) -> new InFlightHttpHandler(handler, gracefulRequestGate));
		}

	}

	@Configuration(proxyBeanMethods = false)
	@ConditionalOnWebApplication(type = ConditionalOnWebApplication.Type.SERVLET)
	@ConditionalOnClass(RequestMappingHandlerAdapter.class)
	static class WebMvcConfiguration {

		@Bean
		static EventStreamPostProcessor gracefulEventStreamPostProcessor(
				ObjectProvider<EventStreams> gracefulEventStreams,
				ObjectProvider<ContentNegotiationManager> negotiation) {
			return new EventStreamPostProcessor(gracefulEventStreams, negotiation);
		}

	}

	@Configuration(proxyBeanMethods = false)
	@ConditionalOnWebApplication(type = ConditionalOnWebApplication.Type.SERVLET)
	@ConditionalOnClass({ SockJsService.class, RequestMappingHandlerAdapter.class })
	static class SockJsConfiguration {

		@Bean
		SmartInitializingSingleton gracefulSockJsSessions(ConnectionDrain gracefulConnectionDrain,
				ApplicationContext context) {
			return () -> gracefulConnectionDrain.main().webSockets().addFinder(new SockJsSessions(context));
		}

	}

	@Configuration(proxyBeanMethods = false)
	@ConditionalOnWebApplication(type = ConditionalOnWebApplication.Type.SERVLET)
	static class ServletConfiguration {

		@Bean
		FilterRegistrationBean<InFlightFilter> gracefulFilter(RequestGate gracefulRequestGate) {
			FilterRegistrationBean<InFlightFilter> registration = new FilterRegistrationBean<>(
					new InFlightFilter(gracefulRequestGate));
			registration.setDispatcherTypes(DispatcherType.REQUEST);
			registration.setOrder(Ordered.HIGHEST_PRECEDENCE);
			return registration;
		}

		// A request listener makes the container build an event for each attribute that
		// is set, so there is none where the server's adapter keeps the tickets.
		@Bean
		ServletContextInitializer gracefulRequestListenerInitializer(ConnectionDrain gracefulConnectionDrain) {
			return (servletContext) -> {
				if (!gracefulConnectionDrain.main().hasPorts()) {
					servletContext.addListener(new ForeignContainerListener());
				}
			};
		}

	}

}
