package dev.graceful.it.messaging;

import java.util.List;

import org.springframework.boot.autoconfigure.AutoConfigurationImportFilter;
import org.springframework.boot.autoconfigure.AutoConfigurationMetadata;
import org.springframework.context.EnvironmentAware;
import org.springframework.core.env.Environment;

/**
 * Every library is on this module's class path. This leaves Boot to configure only those
 * named in {@code it.libraries}, so that no client ever tries its default address.
 */
public class ChosenLibrariesFilter implements AutoConfigurationImportFilter, EnvironmentAware {

	private static final List<String> LIBRARIES = List.of("kafka", "rabbitmq", "jms", "artemis", "grpc", "cloud");

	private String chosen;

	@Override
	public void setEnvironment(Environment environment) {
		this.chosen = environment.getProperty("it.libraries", "");
	}

	@Override
	public boolean[] match(String[] classes, AutoConfigurationMetadata metadata) {
		boolean[] matches = new boolean[classes.length];
		for (int i = 0; i < classes.length; i++) {
			// Boot 3 has the package by another name.
			String name = String.valueOf(classes[i]).replace(".amqp.", ".rabbitmq.");
			matches[i] = LIBRARIES.stream()
				.noneMatch((library) -> name.contains("." + library + ".") && !this.chosen.contains(library));
		}
		return matches;
	}

}
