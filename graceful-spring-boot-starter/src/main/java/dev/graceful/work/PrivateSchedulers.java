package dev.graceful.work;

import java.util.Map;
import java.util.Objects;
import java.util.TreeMap;
import java.util.concurrent.Executor;
import java.util.concurrent.ScheduledThreadPoolExecutor;

import org.springframework.aop.framework.AopProxyUtils;
import org.springframework.beans.factory.config.ConfigurableListableBeanFactory;
import org.springframework.util.ReflectionUtils;

import dev.graceful.lifecycle.ContextShutdown;

/**
 * Finds the schedulers that the application's beans keep in fields.
 */
final class PrivateSchedulers {

	private PrivateSchedulers() {
	}

	static Map<String, ScheduledThreadPoolExecutor> of(ContextShutdown shutdown, ExecutorRegistry registry) {
		Map<String, ScheduledThreadPoolExecutor> found = new TreeMap<>();
		ConfigurableListableBeanFactory beans = shutdown.context().getBeanFactory();
		for (String name : beans.getSingletonNames()) {
			Object singleton = beans.getSingleton(name);
			if (singleton != null && shutdown.code().owns(singleton.getClass().getName())) {
				Object bean = Objects.requireNonNullElse(AopProxyUtils.getSingletonTarget(singleton), singleton);
				try {
					ReflectionUtils.doWithFields(bean.getClass(), (field) -> {
						if (field.get(bean) instanceof ScheduledThreadPoolExecutor pool && !registry.contains(pool)
								&& !found.containsValue(pool)) {
							found.put(name + "." + field.getName(), pool);
						}
					}, (field) -> Executor.class.isAssignableFrom(field.getType()) && field.trySetAccessible());
				}
				catch (IllegalStateException | LinkageError ex) {
					// One of its fields has a type from a library that is absent.
				}
			}
		}
		return found;
	}

}
