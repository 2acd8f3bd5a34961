package dev.graceful.lifecycle.cleanup;

import java.lang.reflect.Method;
import java.lang.reflect.Modifier;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;

import org.jspecify.annotations.Nullable;

import org.springframework.aop.support.AopUtils;
import org.springframework.beans.factory.FactoryBean;
import org.springframework.beans.factory.SmartInitializingSingleton;
import org.springframework.beans.factory.config.ConfigurableListableBeanFactory;
import org.springframework.beans.factory.config.DestructionAwareBeanPostProcessor;
import org.springframework.beans.factory.support.MergedBeanDefinitionPostProcessor;
import org.springframework.beans.factory.support.RootBeanDefinition;
import org.springframework.context.support.AbstractApplicationContext;
import org.springframework.core.PriorityOrdered;
import org.springframework.util.ClassUtils;

import dev.graceful.ShutdownPhase;
import dev.graceful.engine.InvalidPlanException;
import dev.graceful.engine.Threads;
import dev.graceful.lifecycle.ContextShutdown;

/**
 * Registers each bean's cleanups as the bean is made, so that they can run even if the
 * start fails or never ends.
 */
public final class CleanupBeanPostProcessor implements MergedBeanDefinitionPostProcessor,
		DestructionAwareBeanPostProcessor, SmartInitializingSingleton, PriorityOrdered {

	private final ConfigurableListableBeanFactory beanFactory;

	private final ContextShutdown shutdown;

	private final CleanupScanner scanner = new CleanupScanner();

	private final Map<String, BeanCleanups> beans = new ConcurrentHashMap<>();

	private final Map<String, Class<?>> candidates = Collections.synchronizedMap(new LinkedHashMap<>());

	private final Set<String> seen = ConcurrentHashMap.newKeySet();

	private final Set<Class<?>> watched = ConcurrentHashMap.newKeySet();

	public CleanupBeanPostProcessor(ContextShutdown shutdown) {
		this.beanFactory = shutdown.context().getBeanFactory();
		this.shutdown = shutdown;
		shutdown.engine().setImplicitOrder(new BeanDependencyOrder(this.beanFactory, this.beans));
	}

	// Ahead of the processor of @PreDestroy, which leaves alone what is claimed here.
	@Override
	public int getOrder() {
		return 0;
	}

	@Override
	public void postProcessMergedBeanDefinition(RootBeanDefinition definition, Class<?> type, String beanName) {
		if (!this.beanFactory.containsBeanDefinition(beanName)) {
			return;
		}
		this.shutdown.rememberBean(beanName, type);
		for (CleanupMethod cleanup : scan(beanName, type, true)) {
			Method method = cleanup.method();
			if (method.getParameterCount() == 0) {
				definition.registerExternallyManagedDestroyMethod(Modifier.isPrivate(method.getModifiers())
						? ClassUtils.getQualifiedMethodName(method) : method.getName());
			}
		}
	}

	@Override
	public Object postProcessBeforeInitialization(Object bean, String beanName) {
		if (this.beanFactory.containsBeanDefinition(beanName)) {
			this.seen.add(beanName);
			if (declare(beanName, bean.getClass(), true) || mayRegisterTasks(beanName)) {
				this.watched.add(bean.getClass());
			}
		}
		return bean;
	}

	private boolean mayRegisterTasks(String beanName) {
		return !this.shutdown.isRefreshed()
				&& List.of(this.beanFactory.getDependenciesForBean(beanName)).contains("gracefulShutdownManager");
	}

	@Override
	public Object postProcessAfterInitialization(Object bean, String beanName) {
		// Asking for a singleton that is still in creation would expose an early
		// reference to it.
		if (!(bean instanceof FactoryBean) && this.beanFactory.containsSingleton(beanName)
				&& this.beanFactory.getSingleton(beanName) instanceof FactoryBean<?> factory) {
			if (factory.isSingleton() && declare(beanName, AopUtils.getTargetClass(bean), true)) {
				created(beanName, bean);
			}
		}
		else {
			created(beanName, bean);
		}
		return bean;
	}

	@Override
	public void afterSingletonsInstantiated() {
		this.beanFactory.getBeanNamesIterator().forEachRemaining((beanName) -> {
			if (!this.seen.contains(beanName)) {
				declareUnseen(beanName);
			}
		});
	}

	// A lazy bean, one made before this processor, or an instance that was registered by
	// hand.
	private void declareUnseen(String beanName) {
		Object instance = this.beanFactory.getSingleton(beanName);
		if (instance != null) {
			this.shutdown.rememberBean(beanName, instance.getClass());
			if (declare(beanName, AopUtils.getTargetClass(instance), true)) {
				created(beanName, instance);
			}
		}
		else if (this.beanFactory.containsBeanDefinition(beanName)
				&& !this.beanFactory.getBeanDefinition(beanName).isAbstract()) {
			declare(beanName, Objects.requireNonNullElse(this.beanFactory.getType(beanName, false), Object.class),
					false);
		}
	}

	private boolean declare(String beanName, Class<?> type, boolean exact) {
		if (this.scanner.isCandidate(type)) {
			this.candidates.put(beanName, type);
		}
		List<CleanupMethod> methods = scan(beanName, type, exact);
		if (methods.isEmpty()) {
			return false;
		}
		RootBeanDefinition definition = definition(beanName);
		if (definition != null && !definition.isSingleton()) {
			throw new InvalidPlanException(
					"Bean '%s' has a @GracefulCleanup, but its scope is '%s'.".formatted(beanName,
							definition.getScope()),
					"Make it a singleton, or let each instance register a task with the ShutdownManager.");
		}
		this.beans.computeIfAbsent(beanName, (name) -> new BeanCleanups(name, this.beanFactory, this.shutdown.engine()))
			.declare(methods);
		return true;
	}

	/**
	 * Return the classes of the beans that have one of the starter's annotations, so that
	 * nobody need go through all the beans again.
	 */
	public Map<String, Class<?>> annotatedBeans() {
		synchronized (this.candidates) {
			return new LinkedHashMap<>(this.candidates);
		}
	}

	private List<CleanupMethod> scan(String beanName, Class<?> type, boolean exact) {
		RootBeanDefinition definition = FactoryBean.class.isAssignableFrom(type) ? null : definition(beanName);
		return this.scanner.scan(beanName, type, exact,
				(definition != null) ? definition.getResolvedFactoryMethod() : null);
	}

	private @Nullable RootBeanDefinition definition(String beanName) {
		return (this.beanFactory.containsBeanDefinition(beanName)
				&& this.beanFactory.getMergedBeanDefinition(beanName) instanceof RootBeanDefinition root) ? root : null;
	}

	private void created(String beanName, Object bean) {
		BeanCleanups cleanups = this.beans.get(beanName);
		if (cleanups != null) {
			cleanups.created(bean);
		}
	}

	@Override
	public boolean requiresDestruction(Object bean) {
		return this.watched.contains(bean.getClass());
	}

	@Override
	public void postProcessBeforeDestruction(Object bean, String beanName) {
		// A failed refresh gives no other notice before it destroys the beans.
		if (Threads.isIn(new Throwable().getStackTrace(), AbstractApplicationContext.class.getName(), "destroyBeans")) {
			this.shutdown.onTearDown(ShutdownPhase.CLOSE);
		}
		BeanCleanups cleanups = this.beans.remove(beanName);
		if (cleanups != null) {
			cleanups.runRemaining();
		}
	}

}
