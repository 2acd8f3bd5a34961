package dev.graceful.autoconfigure.process;

import org.jspecify.annotations.Nullable;

import org.springframework.boot.SpringBootVersion;
import org.springframework.boot.context.event.ApplicationContextInitializedEvent;
import org.springframework.context.ApplicationListener;

import dev.graceful.autoconfigure.condition.OnEnabledCondition;
import dev.graceful.engine.InvalidPlanException;

/**
 * Stops the start on a Spring Boot that is too old, before a missing class does so less
 * clearly.
 */
final class BootVersionCheck implements ApplicationListener<ApplicationContextInitializedEvent> {

	@Override
	public void onApplicationEvent(ApplicationContextInitializedEvent event) {
		if (OnEnabledCondition.isEnabled(event.getApplicationContext().getEnvironment(), OnEnabledCondition.STARTER)) {
			check(SpringBootVersion.getVersion());
		}
	}

	static void check(@Nullable String version) {
		if (version != null && version.matches("[123]\\..*")) {
			throw new InvalidPlanException(
					"graceful-spring-boot-starter needs Spring Boot 4.0 or later, and this is %s.".formatted(version),
					"Upgrade Spring Boot, or remove the starter.");
		}
	}

}
