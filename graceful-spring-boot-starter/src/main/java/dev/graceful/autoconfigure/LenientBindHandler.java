package dev.graceful.autoconfigure;

import java.time.Duration;

import org.jspecify.annotations.Nullable;

import org.springframework.boot.context.properties.bind.AbstractBindHandler;
import org.springframework.boot.context.properties.bind.BindContext;
import org.springframework.boot.context.properties.bind.BindHandler;
import org.springframework.boot.context.properties.bind.Bindable;
import org.springframework.boot.context.properties.source.ConfigurationProperty;
import org.springframework.boot.context.properties.source.ConfigurationPropertyName;
import org.springframework.core.convert.ConverterNotFoundException;

import dev.graceful.lifecycle.Durations;

/**
 * Reads the durations that Boot refuses but whose meaning is plain, such as {@code 1.5s}
 * or one with a trailing space, and lets a value that is given to a whole group pass as
 * an unknown key.
 */
final class LenientBindHandler extends AbstractBindHandler {

	LenientBindHandler(BindHandler parent) {
		super(parent);
	}

	@Override
	public @Nullable Object onFailure(ConfigurationPropertyName name, Bindable<?> target, BindContext context,
			Exception error) throws Exception {
		ConfigurationProperty property = context.getConfigurationProperty();
		if (property != null && target.getType().toClass() == Duration.class) {
			return Durations.parse(context.getBinder().bind(name, Bindable.of(String.class)).get());
		}
		if (error instanceof ConverterNotFoundException) {
			return null;
		}
		return super.onFailure(name, target, context, error);
	}

}
