package dev.graceful.autoconfigure.web;

import org.apache.commons.logging.LogFactory;

import org.springframework.boot.autoconfigure.AutoConfiguration;
import org.springframework.boot.autoconfigure.EnableAutoConfiguration;
import org.springframework.boot.autoconfigure.condition.ConditionalOnBean;
import org.springframework.boot.autoconfigure.condition.ConditionalOnClass;
import org.springframework.boot.autoconfigure.condition.ConditionalOnWebApplication;
import org.springframework.boot.autoconfigure.condition.SearchStrategy;
import org.springframework.boot.web.embedded.undertow.UndertowWebServer;
import org.springframework.boot.web.reactive.context.ReactiveWebServerInitializedEvent;
import org.springframework.context.ApplicationListener;
import org.springframework.context.annotation.Bean;

import dev.graceful.autoconfigure.GracefulAutoConfiguration;

/**
 * {@link EnableAutoConfiguration Auto-configuration} for a warning about WebFlux on
 * Undertow, which has neither an adapter nor the servlet API.
 *
 * @since 0.1.0
 */
@AutoConfiguration(after = GracefulAutoConfiguration.class)
@ConditionalOnClass(name = "io.undertow.Undertow")
@ConditionalOnWebApplication(type = ConditionalOnWebApplication.Type.REACTIVE)
@ConditionalOnBean(name = GracefulAutoConfiguration.SHUTDOWN_BEAN_NAME, search = SearchStrategy.CURRENT)
public final class GracefulUndertowAutoConfiguration {

	@Bean
	ApplicationListener<ReactiveWebServerInitializedEvent> gracefulUndertowWarning() {
		return (event) -> {
			if (event.getWebServer() instanceof UndertowWebServer
					&& event.getApplicationContext().getServerNamespace() == null) {
				LogFactory.getLog(GracefulUndertowAutoConfiguration.class)
					.warn("The starter does not see the requests of WebFlux on Undertow, so only Spring waits for them, "
							+ "after the cleanups have run. Use Reactor Netty, Tomcat or Jetty.");
			}
		};
	}

}
