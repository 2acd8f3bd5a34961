package dev.graceful.autoconfigure.process;

import org.jspecify.annotations.Nullable;

import org.springframework.boot.SpringBootVersion;
import org.springframework.boot.context.event.ApplicationContextInitializedEvent;
import org.springframework.context.ApplicationListener;

import dev.graceful.autoconfigure.condition.OnEnabledCondition;
import dev.graceful.engine.InvalidPlanException;

/**
 * Stops the start on a Spring Boot that this jar is not for, before a missing class does
 * so less clearly.
 */
final class BootVersionCheck implements ApplicationListener<ApplicationContextInitializedEvent> {

	private static final String FOR_BOOT_3 = "graceful-spring-boot3-starter";

	private static final String FOR_BOOT_4 = "graceful-spring-boot-starter";

	@Override
	public void onApplicationEvent(ApplicationContextInitializedEvent event) {
		if (OnEnabledCondition.isEnabled(event.getApplicationContext().getEnvironment(), OnEnabledCondition.STARTER)) {
			check(BuiltFor.BOOT, SpringBootVersion.getVersion());
		}
	}

	static void check(int builtFor, @Nullable String version) {
		if (version == null) {
			return;
		}
		String own = (builtFor == 3) ? FOR_BOOT_3 : FOR_BOOT_4;
		String right = artifactFor(version);
		if (!own.equals(right)) {
			throw new InvalidPlanException(
					"%s needs Spring Boot %s, and this is %s.".formatted(own, (builtFor == 3) ? "3.5" : "4.0 or later",
							version),
					(right != null) ? "Replace it with dev.graceful:%s.".formatted(right)
							: "Upgrade to Spring Boot 3.5 with %s or to Spring Boot 4 with %s, or remove the starter."
								.formatted(FOR_BOOT_3, FOR_BOOT_4));
		}
	}

	private static @Nullable String artifactFor(String version) {
		if (version.startsWith("3.5.")) {
			return FOR_BOOT_3;
		}
		return version.matches("[123]\\..*") ? null : FOR_BOOT_4;
	}

}
