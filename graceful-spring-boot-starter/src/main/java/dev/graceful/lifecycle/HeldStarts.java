package dev.graceful.lifecycle;

import java.lang.reflect.Proxy;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.function.BooleanSupplier;

import org.apache.commons.logging.Log;
import org.apache.commons.logging.LogFactory;

import org.springframework.aop.support.AopUtils;
import org.springframework.beans.BeanWrapper;
import org.springframework.beans.PropertyAccessorFactory;
import org.springframework.beans.factory.BeanFactory;
import org.springframework.beans.factory.config.ConfigurableListableBeanFactory;
import org.springframework.context.SmartLifecycle;
import org.springframework.context.support.AbstractApplicationContext;
import org.springframework.context.support.DefaultLifecycleProcessor;

/**
 * Puts off the start of some lifecycle objects until after the refresh, and wraps none of
 * them. Confined to the thread that starts the application.
 */
public final class HeldStarts {

	private static final Log logger = LogFactory.getLog(HeldStarts.class);

	private static final String AUTO_STARTUP = "autoStartup";

	private final ConfigurableListableBeanFactory beans;

	private final List<SmartLifecycle> held = new ArrayList<>();

	private final Set<String> hiddenBeans = new HashSet<>();

	private final List<Runnable> beforeStarting = new ArrayList<>();

	private final List<Runnable> afterStarting = new ArrayList<>();

	public HeldStarts(ConfigurableListableBeanFactory beans) {
		this.beans = beans;
	}

	/**
	 * Have the holders choose when all beans are made and none has been started.
	 */
	public void install(List<StartHolder> holders) {
		String name = AbstractApplicationContext.LIFECYCLE_PROCESSOR_BEAN_NAME;
		if (holders.isEmpty()) {
			return;
		}
		if (!this.beans.containsLocalBean(name)) {
			// As the context would in a moment.
			this.beans.registerSingleton(name, new DefaultLifecycleProcessor());
		}
		if (!(this.beans.getBean(name) instanceof DefaultLifecycleProcessor found)) {
			logger.warn(
					"Listeners and service registries do not wait for the warm-up, because bean '%s' is no DefaultLifecycleProcessor."
						.formatted(name));
			return;
		}

		// The processor has no filter, but starts only what its bean factory lists.
		found.setBeanFactory((BeanFactory) Proxy.newProxyInstance(getClass().getClassLoader(),
				new Class<?>[] { ConfigurableListableBeanFactory.class }, (proxy, method, arguments) -> {
					Object result = AopUtils.invokeJoinpointUsingReflection(this.beans, method, arguments);
					return (method.getName().equals("getBeanNamesForType") && result instanceof String[] names)
							? choose(found, holders, names) : result;
				}));
	}

	private String[] choose(DefaultLifecycleProcessor processor, List<StartHolder> holders, String[] names) {
		// Only this first look is filtered: a stop must find every bean.
		processor.setBeanFactory(this.beans);
		for (String name : names) {
			// Those that are lazy come into being only now.
			if (this.beans.isTypeMatch(name, SmartLifecycle.class)) {
				this.beans.getBean(name);
			}
		}
		holders.forEach((holder) -> holder.hold(this));
		return Arrays.stream(names).filter((name) -> !this.hiddenBeans.contains(name)).toArray(String[]::new);
	}

	/**
	 * Hold a bean, or a container that a bean would start. One that would not start by
	 * itself is left alone.
	 */
	public void hold(SmartLifecycle lifecycle) {
		if (lifecycle.isRunning() || !lifecycle.isAutoStartup() || this.held.contains(lifecycle)) {
			return;
		}
		List<String> names = Arrays.stream(this.beans.getBeanNamesForType(SmartLifecycle.class, false, false))
			.filter((name) -> this.beans.getBean(name) == lifecycle)
			.toList();
		if (names.isEmpty() && !switchOff(lifecycle)) {
			logger.warn("A %s does not wait for the warm-up, because it is no bean and has no setAutoStartup method."
				.formatted(lifecycle.getClass().getName()));
			return;
		}
		this.hiddenBeans.addAll(names);
		this.held.add(lifecycle);
	}

	// Its registry cannot be held instead: after the refresh it starts every container,
	// even one that was meant to stay off.
	private boolean switchOff(SmartLifecycle container) {
		BeanWrapper properties = PropertyAccessorFactory.forBeanPropertyAccess(container);
		if (!properties.isWritableProperty(AUTO_STARTUP)) {
			return false;
		}
		properties.setPropertyValue(AUTO_STARTUP, false);
		this.beforeStarting.add(() -> properties.setPropertyValue(AUTO_STARTUP, true));
		return true;
	}

	/**
	 * Add something to do once what was held has started.
	 */
	public void afterRelease(Runnable action) {
		this.afterStarting.add(action);
	}

	/**
	 * Start what was held, in the order of its phases.
	 * @param wanted asked before each step
	 */
	public void release(BooleanSupplier wanted) {
		this.beforeStarting.forEach(Runnable::run);
		this.held.sort(Comparator.comparingInt(SmartLifecycle::getPhase));
		for (SmartLifecycle lifecycle : this.held) {
			if (wanted.getAsBoolean() && lifecycle.isAutoStartup() && !lifecycle.isRunning()) {
				lifecycle.start();
			}
		}
		for (Runnable action : this.afterStarting) {
			if (wanted.getAsBoolean()) {
				action.run();
			}
		}
	}

}
