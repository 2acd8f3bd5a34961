package dev.graceful.service;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

import org.springframework.beans.factory.config.ConfigurableListableBeanFactory;

import dev.graceful.ManagedService;
import dev.graceful.engine.InvalidPlanException;
import dev.graceful.lifecycle.BeanDependencies;

/**
 * Works out what each service bean depends on, and an order that puts dependencies first.
 */
final class ServiceBeanOrder {

	private final ConfigurableListableBeanFactory beanFactory;

	private final Map<String, ServiceOptions> services;

	private final Map<String, ServiceOptions> sorted = new LinkedHashMap<>();

	private ServiceBeanOrder(ConfigurableListableBeanFactory beanFactory, Map<String, ServiceOptions> services) {
		this.beanFactory = beanFactory;
		this.services = services;
	}

	/**
	 * Return each bean's options, dependencies first.
	 * @param beanFactory knows who injects whom
	 * @param beans the service beans
	 * @param launched the names of services that run already
	 */
	static Map<String, ServiceOptions> of(ConfigurableListableBeanFactory beanFactory,
			Map<String, ManagedService> beans, List<String> launched) {
		Map<String, ServiceOptions> services = new LinkedHashMap<>();
		beans.forEach((name, bean) -> services.put(name, new ServiceOptions(name, bean)));
		ServiceBeanOrder order = new ServiceBeanOrder(beanFactory, services);
		services.forEach(order::addInjected);
		services.keySet().forEach((name) -> order.visit(name, new ArrayList<>(), launched));
		return order.sorted;
	}

	// Beans that inject each other say nothing about an order.
	private void addInjected(String name, ServiceOptions options) {
		for (String injected : BeanDependencies.of(name, this.beanFactory)) {
			if (this.services.containsKey(injected)
					&& !BeanDependencies.of(injected, this.beanFactory).contains(name)) {
				options.dependsOn(injected);
			}
		}
	}

	private void visit(String name, List<String> path, List<String> launched) {
		if (path.contains(name)) {
			throw new InvalidPlanException(
					"Services depend on each other in a cycle: %s -> %s."
						.formatted(String.join(" -> ", path.subList(path.indexOf(name), path.size())), name),
					"Remove a 'dependsOn' entry. A service also depends on every service that it injects.");
		}
		ServiceOptions options = this.services.get(name);
		if (options == null && !launched.contains(name)) {
			throw ServiceRegistry.unknown(path.get(path.size() - 1), name, this.services.keySet());
		}
		if (options != null && !this.sorted.containsKey(name)) {
			path.add(name);
			options.dependencies.forEach((dependency) -> visit(dependency, path, launched));
			path.remove(name);
			this.sorted.put(name, options);
		}
	}

}
