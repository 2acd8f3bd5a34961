package dev.graceful.lifecycle.cleanup;

import java.lang.reflect.Method;

import org.springframework.beans.factory.config.ConfigurableBeanFactory;
import org.springframework.beans.factory.config.EmbeddedValueResolver;
import org.springframework.util.StringUtils;

import dev.graceful.GracefulCleanup;
import dev.graceful.ShutdownContext;
import dev.graceful.ShutdownTask;
import dev.graceful.engine.InvalidPlanException;
import dev.graceful.lifecycle.Durations;
import dev.graceful.lifecycle.invoke.BeanMethod;

/**
 * One method to call at shutdown, and the annotation that asks for it.
 */
record CleanupMethod(Method method, GracefulCleanup annotation) {

	void requireValidSignature(String beanName) {
		BeanMethod callable = new BeanMethod(this.method);
		int parameters = callable.parameterCount();
		if (parameters > 1 || (parameters == 1 && this.method.getParameterTypes()[0] != ShutdownContext.class)) {
			throw new InvalidPlanException(
					"The @GracefulCleanup method %s of bean '%s' has parameters that cannot be supplied."
						.formatted(this.method.toGenericString(), beanName),
					"Let it take nothing, or a single ShutdownContext.");
		}
		callable.requireCallable(GracefulCleanup.class, beanName);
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
		BeanMethod callable = new BeanMethod(this.method);
		callable.invoke(bean, (callable.parameterCount() == 0) ? new Object[0] : new Object[] { context });
	}

}
