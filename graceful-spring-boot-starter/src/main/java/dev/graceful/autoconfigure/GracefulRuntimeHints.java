package dev.graceful.autoconfigure;

import org.jspecify.annotations.Nullable;

import org.springframework.aot.hint.ExecutableMode;
import org.springframework.aot.hint.RuntimeHints;
import org.springframework.aot.hint.RuntimeHintsRegistrar;
import org.springframework.beans.factory.config.ConfigurableListableBeanFactory;
import org.springframework.boot.context.properties.bind.BindableRuntimeHintsRegistrar;
import org.springframework.util.ClassUtils;

import dev.graceful.autoconfigure.properties.GracefulProperties;
import dev.graceful.internals.PrivateMember;

/**
 * What the starter reaches by reflection, for native images. Annotated methods get their
 * hints from {@code @Reflective} on the annotation.
 */
final class GracefulRuntimeHints implements RuntimeHintsRegistrar {

	@Override
	public void registerHints(RuntimeHints hints, @Nullable ClassLoader classLoader) {
		BindableRuntimeHintsRegistrar.forTypes(GracefulProperties.class).registerHints(hints);
		for (PrivateMember member : PrivateMember.values()) {
			member.registerHint(hints, classLoader);
		}
		// For HeldStarts.
		hints.proxies().registerJdkProxy(ConfigurableListableBeanFactory.class);
		hints.reflection()
			.registerMethod(ClassUtils.getMethod(AutoCloseable.class, "close"), ExecutableMode.INVOKE)
			.registerTypeIfPresent(classLoader, "sun.misc.Signal")
			.registerTypeIfPresent(classLoader, "org.reactivestreams.Publisher");
	}

}
