package dev.graceful.actuate.health;

import java.util.Optional;
import java.util.stream.Stream;

import org.jspecify.annotations.Nullable;

import org.springframework.boot.actuate.health.ContributorRegistry;
import org.springframework.boot.actuate.health.HealthContributorRegistry;
import org.springframework.boot.actuate.health.HealthIndicator;
import org.springframework.boot.actuate.health.NamedContributor;
import org.springframework.boot.actuate.health.ReactiveHealthContributor;
import org.springframework.boot.actuate.health.ReactiveHealthContributorRegistry;
import org.springframework.boot.actuate.health.ReactiveHealthIndicator;
import org.springframework.context.ApplicationContext;
import org.springframework.util.ClassUtils;

/**
 * Boot's blocking and reactive registries as one. In Boot 3.5 each has every check, the
 * other's kind behind an adapter, so both have to be changed.
 *
 * @param context holds the registries
 */
record HealthRegistries(ApplicationContext context) {

	private static final boolean REACTOR_PRESENT = ClassUtils.isPresent("reactor.core.publisher.Mono",
			HealthRegistries.class.getClassLoader());

	static @Nullable HealthIndicator asIndicator(Object bean) {
		if (bean instanceof HealthIndicator indicator) {
			return indicator;
		}
		return (REACTOR_PRESENT && bean instanceof ReactiveHealthIndicator reactive) ? () -> reactive.health().block()
				: null;
	}

	/**
	 * Take a bean out of the registries.
	 * @return the name that Boot gave it
	 */
	Optional<String> remove(Object bean) {
		Optional<String> name = both().flatMap(ContributorRegistry::stream)
			.filter((entry) -> entry.getContributor() == bean)
			.map(NamedContributor::getName)
			.findFirst();
		name.ifPresent((found) -> both().forEach((registry) -> registry.unregisterContributor(found)));
		return name;
	}

	void add(String name, HealthIndicator indicator) {
		own(HealthContributorRegistry.class).forEach((registry) -> registry.registerContributor(name, indicator));
		own(ReactiveHealthContributorRegistry.class)
			.forEach((registry) -> registry.registerContributor(name, ReactiveHealthContributor.adapt(indicator)));
	}

	private Stream<ContributorRegistry<?>> both() {
		return Stream.concat(own(HealthContributorRegistry.class), own(ReactiveHealthContributorRegistry.class));
	}

	// A parent's registry belongs to the parent's checks.
	private <T> Stream<T> own(Class<T> type) {
		return this.context.getBeansOfType(type).values().stream().limit(1);
	}

}
