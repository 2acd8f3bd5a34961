package dev.graceful.autoconfigure.web;

import java.nio.charset.StandardCharsets;
import java.util.Set;

import org.springframework.boot.actuate.autoconfigure.endpoint.web.WebEndpointProperties;
import org.springframework.boot.actuate.autoconfigure.web.server.ManagementPortType;
import org.springframework.boot.actuate.endpoint.web.ExposableWebEndpoint;
import org.springframework.boot.actuate.endpoint.web.WebEndpointsSupplier;
import org.springframework.boot.actuate.endpoint.web.WebOperation;
import org.springframework.boot.actuate.endpoint.web.WebServerNamespace;
import org.springframework.boot.web.context.reactive.ReactiveWebApplicationContext;
import org.springframework.context.ApplicationContext;
import org.springframework.core.env.Environment;
import org.springframework.web.util.UriUtils;

import dev.graceful.web.ActuatorRoutes;
import dev.graceful.web.RequestGate;

/**
 * Asks Actuator which requests it answers on the main port.
 */
public final class ActuatorRouteFinder {

	private final ApplicationContext context;

	public ActuatorRouteFinder(ApplicationContext context) {
		this.context = context;
	}

	public void addTo(RequestGate gate) {
		ServletMounts mounts = (this.context instanceof ReactiveWebApplicationContext) ? null
				: ServletMounts.of(this.context);
		String contextPath = (mounts != null) ? mounts.contextPath()
				: this.context.getEnvironment().getProperty("spring.webflux.base-path", "");
		// Encoding loads twenty classes.
		if (!contextPath.isEmpty()) {
			gate.contextPaths()
				.add(UriUtils.encodePath(("/" + contextPath.strip()).replaceAll("/+", "/").replaceFirst("/$", ""),
						StandardCharsets.UTF_8));
		}
		for (String prefix : (mounts != null) ? mounts.prefixes() : Set.of("")) {
			addTo(gate.actuator(), prefix);
		}
	}

	public boolean exposesHealth() {
		WebEndpointsSupplier endpoints = this.context.getBeanProvider(WebEndpointsSupplier.class).getIfUnique();
		return endpoints != null && ManagementPortType.get(this.context.getEnvironment()) != ManagementPortType.DISABLED
				&& endpoints.getEndpoints()
					.stream()
					.anyMatch((endpoint) -> endpoint.getEndpointId().toString().equals("health"));
	}

	private void addTo(ActuatorRoutes routes, String servlet) {
		Environment environment = this.context.getEnvironment();
		String base = this.context.getBeanProvider(WebEndpointProperties.class)
			.getIfUnique(WebEndpointProperties::new)
			.getBasePath();
		boolean samePort = ManagementPortType.get(environment) == ManagementPortType.SAME;
		this.context.getBeanProvider(WebEndpointsSupplier.class).ifUnique((endpoints) -> {
			if (samePort && !base.isEmpty()) {
				routes.add("GET", servlet + "/" + base);
			}
			for (ExposableWebEndpoint endpoint : endpoints.getEndpoints()) {
				endpoint.getAdditionalPaths(WebServerNamespace.SERVER)
					.forEach((path) -> routes.add("GET", servlet + "/" + path));
				if (samePort) {
					endpoint.getOperations()
						.stream()
						.map(WebOperation::getRequestPredicate)
						.forEach((operation) -> routes.add(operation.getHttpMethod().name(),
								servlet + "/" + base + "/" + operation.getPath()));
				}
			}
		});
	}

}
