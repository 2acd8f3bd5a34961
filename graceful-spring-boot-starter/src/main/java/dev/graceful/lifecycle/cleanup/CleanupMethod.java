package dev.graceful.lifecycle.cleanup;

import java.lang.reflect.Method;

import org.springframework.beans.factory.config.ConfigurableBeanFactory;
import org.springframework.beans.factory.config.EmbeddedValueResolver;
import org.springframework.core.KotlinDetector;
import org.springframework.util.ClassUtils;
import org.springframework.util.ReflectionUtils;
import org.springframework.util.StringUtils;

import dev.graceful.GracefulCleanup;
import dev.graceful.ShutdownContext;
import dev.graceful.ShutdownTask;
import dev.graceful.engine.InvalidPlanException;
import dev.graceful.lifecycle.Durations;

/**
 * One method to call at shutdown, and the annotation that asks for it.
 */
record CleanupMethod(Method method, GracefulCleanup annotation) {

	void requireValidSignature(String beanName) {
		int parameters = parameterCount();
		if (parameters > 1 || (parameters == 1 && this.method.getParameterTypes()[0] != ShutdownContext.class)) {
			throw new InvalidPlanException(
					"The @GracefulCleanup method %s of bean '%s' has parameters that cannot be supplied."
						.formatted(this.method.toGenericString(), beanName),
					"Let it take nothing, or a single ShutdownContext.");
		}
		if (isSuspending()) {
			requireLibrary(beanName, "kotlinx.coroutines.future.FutureKt",
					"org.jetbrains.kotlinx:kotlinx-coroutines-core");
			// Spring then calls suspending functions through Kotlin's reflection.
			if (isPresent("kotlinx.coroutines.reactor.MonoKt")) {
				requireLibrary(beanName, "kotlin.reflect.full.KClasses", "org.jetbrains.kotlin:kotlin-reflect");
			}
		}
	}

	private void requireLibrary(String beanName, String className, String library) {
		if (!isPresent(className)) {
			throw new InvalidPlanException(
					"The @GracefulCleanup %s() of bean '%s' is a suspend function, and a library to run it is missing."
						.formatted(this.method.getName(), beanName),
					"Add the dependency %s.".formatted(library));
		}
	}

	private static boolean isPresent(String className) {
		return ClassUtils.isPresent(className, CleanupMethod.class.getClassLoader());
	}

	private boolean isSuspending() {
		return KotlinDetector.isSuspendingFunction(this.method);
	}

	// Without the continuation that Kotlin adds.
	private int parameterCount() {
		return this.method.getParameterCount() - (isSuspending() ? 1 : 0);
	}

	String taskName(String beanName) {
		return this.annotation.name().isBlank() ? beanName + "." + this.method.getName()
				: this.annotation.name().strip();
	}

	ShutdownTask toTask(String beanName, ConfigurableBeanFactory beanFactory, ShutdownTask.Action action) {
		ShutdownTask.Builder task = ShutdownTask.named(taskName(beanName))
			.phase(this.annotation.phase())
			.after(this.annotation.after())
			.before(this.annotation.before());
		try {
			String timeout = new EmbeddedValueResolver(beanFactory).resolveStringValue(this.annotation.timeout());
			if (StringUtils.hasText(timeout)) {
				task.timeout(Durations.parse(timeout));
			}
		}
		catch (IllegalArgumentException ex) {
			throw new InvalidPlanException(
					"The timeout \"%s\" of the @GracefulCleanup on %s of bean '%s' is not valid: %s"
						.formatted(this.annotation.timeout(), this.method.getName() + "()", beanName, ex.getMessage()),
					"Give a positive duration such as 500ms or 5s, or a placeholder that resolves to one.");
		}
		return task.run(action);
	}

	void invoke(Object bean, ShutdownContext context) throws Exception {
		Object[] arguments = (parameterCount() == 0) ? new Object[0] : new Object[] { context };
		try {
			AsyncResults.await(isSuspending() ? SuspendingInvoker.invoke(bean, this.method, arguments)
					: ProxyInvoker.invoke(bean, this.method, arguments));
		}
		catch (Throwable ex) {
			ReflectionUtils.rethrowException(ex);
		}
	}

}
