package dev.graceful.autoconfigure.web;

import org.springframework.boot.actuate.autoconfigure.web.ManagementContextConfiguration;
import org.springframework.boot.actuate.autoconfigure.web.ManagementContextType;
import org.springframework.boot.autoconfigure.condition.ConditionalOnBean;
import org.springframework.boot.autoconfigure.condition.ConditionalOnClass;
import org.springframework.context.ApplicationListener;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Configuration;
import org.springframework.context.event.ContextClosedEvent;
import org.springframework.context.support.AbstractApplicationContext;
import org.springframework.context.support.DefaultLifecycleProcessor;

import dev.graceful.engine.ShutdownEngine;
import dev.graceful.web.jetty.JettyCustomizer;
import dev.graceful.web.netty.NettyCustomizer;
import dev.graceful.web.server.ConnectionDrain;
import dev.graceful.web.tomcat.TomcatCustomizer;

/**
 * Connects a management server that has a port of its own.
 */
@ManagementContextConfiguration(value = ManagementContextType.CHILD, proxyBeanMethods = false)
@ConditionalOnBean(ConnectionDrain.class)
class GracefulManagementContextConfiguration {

	private static final long BRIEF_MILLIS = 200;

	// Its requests were waited for at the end of FLUSH. The context would wait for a
	// stuck one again, with no regard for the deadline.
	@Bean
	ApplicationListener<ContextClosedEvent> gracefulManagementCloseListener(ShutdownEngine gracefulEngine) {
		return (event) -> {
			if (gracefulEngine.state().hasBegun() && event.getApplicationContext()
				.getBean(
						AbstractApplicationContext.LIFECYCLE_PROCESSOR_BEAN_NAME) instanceof DefaultLifecycleProcessor processor) {
				processor.setTimeoutPerShutdownPhase(BRIEF_MILLIS);
			}
		};
	}

	@Configuration(proxyBeanMethods = false)
	@ConditionalOnBean(ConnectionDrain.class)
	@ConditionalOnClass(name = { "org.springframework.boot.tomcat.ConfigurableTomcatWebServerFactory",
			"org.apache.catalina.Context" })
	static class TomcatConfiguration {

		@Bean
		TomcatCustomizer gracefulManagementTomcatCustomizer(ConnectionDrain gracefulConnectionDrain) {
			return new TomcatCustomizer(gracefulConnectionDrain.management(), null);
		}

	}

	@Configuration(proxyBeanMethods = false)
	@ConditionalOnBean(ConnectionDrain.class)
	@ConditionalOnClass(name = { "org.springframework.boot.jetty.ConfigurableJettyWebServerFactory",
			"org.eclipse.jetty.server.Server" })
	static class JettyConfiguration {

		@Bean
		JettyCustomizer gracefulManagementJettyCustomizer(ConnectionDrain gracefulConnectionDrain) {
			return new JettyCustomizer(gracefulConnectionDrain.management(), null);
		}

	}

	@Configuration(proxyBeanMethods = false)
	@ConditionalOnBean(ConnectionDrain.class)
	@ConditionalOnClass(name = { "org.springframework.boot.reactor.netty.NettyReactiveWebServerFactory",
			"reactor.netty.http.server.HttpServer" })
	static class NettyConfiguration {

		@Bean
		NettyCustomizer gracefulManagementNettyCustomizer(ConnectionDrain gracefulConnectionDrain) {
			return new NettyCustomizer(gracefulConnectionDrain.management(), null);
		}

	}

}
