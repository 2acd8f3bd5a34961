package dev.graceful.lifecycle.invoke;

import java.lang.annotation.Annotation;
import java.lang.reflect.Method;

import org.jspecify.annotations.Nullable;

import org.springframework.core.KotlinDetector;
import org.springframework.util.ClassUtils;
import org.springframework.util.ReflectionUtils;

import dev.graceful.engine.InvalidPlanException;

/**
 * A method that the starter calls on a bean.
 *
 * @param method the method, as the bean's own class declares it
 */
public record BeanMethod(Method method) {

	/**
	 * Return the number of parameters, without the continuation that Kotlin adds.
	 */
	public int parameterCount() {
		return this.method.getParameterCount() - (isSuspending() ? 1 : 0);
	}

	/**
	 * Check that the libraries are present which a call needs.
	 * @param annotation the annotation that asks for the call
	 * @param beanName the name of the bean
	 */
	public void requireCallable(Class<? extends Annotation> annotation, String beanName) {
		String library = missingLibrary();
		if (library != null) {
			throw new InvalidPlanException(
					"The @%s %s() of bean '%s' is a suspend function, and a library to run it is missing."
						.formatted(annotation.getSimpleName(), this.method.getName(), beanName),
					"Add the dependency %s.".formatted(library));
		}
	}

	private @Nullable String missingLibrary() {
		if (!isSuspending()) {
			return null;
		}
		if (!isPresent("kotlinx.coroutines.future.FutureKt")) {
			return "org.jetbrains.kotlinx:kotlinx-coroutines-core";
		}
		// Spring then calls suspending functions through Kotlin's reflection.
		return (isPresent("kotlinx.coroutines.reactor.MonoKt") && !isPresent("kotlin.reflect.full.KClasses"))
				? "org.jetbrains.kotlin:kotlin-reflect" : null;
	}

	private static boolean isPresent(String className) {
		return ClassUtils.isPresent(className, BeanMethod.class.getClassLoader());
	}

	private boolean isSuspending() {
		return KotlinDetector.isSuspendingFunction(this.method);
	}

	/**
	 * Call the method with its advice, and wait for an asynchronous result.
	 */
	public void invoke(Object bean, Object... arguments) throws Exception {
		try {
			AsyncResults.await(isSuspending() ? SuspendingInvoker.invoke(bean, this.method, arguments)
					: ProxyInvoker.invoke(bean, this.method, arguments));
		}
		catch (Throwable ex) {
			ReflectionUtils.rethrowException(ex);
		}
	}

}
