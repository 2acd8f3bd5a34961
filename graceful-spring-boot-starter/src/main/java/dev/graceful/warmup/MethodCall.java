package dev.graceful.warmup;

import java.lang.reflect.Method;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.function.Supplier;

import org.apache.commons.logging.LogFactory;

import org.springframework.beans.factory.BeanFactory;
import org.springframework.beans.factory.FactoryBean;
import org.springframework.core.MethodIntrospector;
import org.springframework.core.annotation.AnnotatedElementUtils;
import org.springframework.util.ClassUtils;
import org.springframework.util.function.SingletonSupplier;

import dev.graceful.GracefulWarmup;
import dev.graceful.engine.InvalidPlanException;
import dev.graceful.lifecycle.invoke.BeanMethod;

/**
 * A {@link GracefulWarmup} method.
 */
public final class MethodCall implements WarmupCall {

	private final String beanName;

	private final BeanMethod method;

	private final boolean repeats;

	private final Supplier<Object> bean;

	private MethodCall(BeanFactory beans, String beanName, Method method, GracefulWarmup annotation) {
		this.beanName = beanName;
		this.method = new BeanMethod(method);
		this.repeats = annotation.repeat();
		this.bean = SingletonSupplier.of(() -> beans.getBean(beanName));
		if (this.method.parameterCount() > 0) {
			throw new InvalidPlanException(
					"The @GracefulWarmup method %s of bean '%s' has parameters that cannot be supplied."
						.formatted(method.toGenericString(), beanName),
					"Let it take nothing.");
		}
		if (!beans.isSingleton(beanName)) {
			throw new InvalidPlanException("Bean '%s' has a @GracefulWarmup, but is no singleton.".formatted(beanName),
					"Move the method to a singleton that calls this bean.");
		}
		this.method.requireCallable(GracefulWarmup.class, beanName);
	}

	/**
	 * Find the annotated methods of a bean, in the order of their names.
	 */
	public static List<MethodCall> find(BeanFactory beans, String beanName, Class<?> type) {
		MethodIntrospector.MetadataLookup<GracefulWarmup> lookup = (method) -> AnnotatedElementUtils
			.findMergedAnnotation(method, GracefulWarmup.class);
		Map<Method, GracefulWarmup> methods;
		try {
			methods = MethodIntrospector.selectMethods(ClassUtils.getUserClass(type), lookup);
		}
		catch (IllegalStateException | LinkageError ex) {
			// Its signatures name an absent optional library.
			LogFactory.getLog(MethodCall.class).debug("Could not look for warm-ups in " + type.getName(), ex);
			return List.of();
		}
		String name = (!methods.isEmpty() && FactoryBean.class.isAssignableFrom(type))
				? BeanFactory.FACTORY_BEAN_PREFIX + beanName : beanName;
		return methods.entrySet()
			.stream()
			.map((entry) -> new MethodCall(beans, name, entry.getKey(), entry.getValue()))
			.sorted(Comparator.comparing(MethodCall::name))
			.toList();
	}

	@Override
	public String name() {
		return this.beanName + "." + this.method.method().getName();
	}

	@Override
	public boolean repeats() {
		return this.repeats;
	}

	@Override
	public void run() throws Exception {
		this.method.invoke(this.bean.get());
	}

}
