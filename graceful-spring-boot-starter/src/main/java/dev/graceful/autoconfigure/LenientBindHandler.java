package dev.graceful.autoconfigure;

import java.time.Duration;

import org.jspecify.annotations.Nullable;

import org.springframework.boot.context.properties.bind.AbstractBindHandler;
import org.springframework.boot.context.properties.bind.BindContext;
import org.springframework.boot.context.properties.bind.BindHandler;
import org.springframework.boot.context.properties.bind.Bindable;
import org.springframework.boot.context.properties.source.ConfigurationProperty;
import org.springframework.boot.context.properties.source.ConfigurationPropertyName;

import dev.graceful.lifecycle.Durations;

/**
 * Reads the {@code graceful.*} durations that Boot refuses but whose meaning is plain,
 * such as {@code 1.5s} or one with a trailing space.
 */
final class LenientDurationBindHandler extends AbstractBindHandler {

	private static final ConfigurationPropertyName PREFIX = ConfigurationPropertyName.of("graceful");

	LenientDurationBindHandler(BindHandler parent) {
		super(parent);
	}

	@Override
	public @Nullable Object onFailure(ConfigurationPropertyName name, Bindable<?> target, BindContext context,
			Exception error) throws Exception {
		ConfigurationProperty property = context.getConfigurationProperty();
		if (property != null && PREFIX.isAncestorOf(name) && target.getType().toClass() == Duration.class) {
			return Durations.parse(context.getBinder().bind(name, Bindable.of(String.class)).get());
		}
		return super.onFailure(name, target, context, error);
	}

}
