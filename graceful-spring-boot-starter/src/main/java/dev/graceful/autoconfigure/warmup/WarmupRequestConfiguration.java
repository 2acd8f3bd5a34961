package dev.graceful.autoconfigure.warmup;

import java.util.stream.Stream;

import org.springframework.boot.autoconfigure.condition.ConditionalOnWebApplication;
import org.springframework.boot.context.properties.bind.Binder;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Condition;
import org.springframework.context.annotation.ConditionContext;
import org.springframework.context.annotation.Conditional;
import org.springframework.context.annotation.Configuration;
import org.springframework.context.annotation.Lazy;
import org.springframework.core.type.AnnotatedTypeMetadata;

import dev.graceful.warmup.http.WarmupFilter;
import dev.graceful.warmup.http.WarmupMark;
import dev.graceful.warmup.http.WarmupWebFilter;

/**
 * Recognises the warm-up's requests. An application that lists none gets no filter.
 */
@Configuration(proxyBeanMethods = false)
@Conditional(WarmupRequestConfiguration.OnRequestsCondition.class)
@Lazy(false)
public final class WarmupRequestConfiguration {

	static final String MARK_BEAN_NAME = "gracefulWarmupMark";

	@Bean(MARK_BEAN_NAME)
	WarmupMark gracefulWarmupMark() {
		return new WarmupMark();
	}

	@Configuration(proxyBeanMethods = false)
	@ConditionalOnWebApplication(type = ConditionalOnWebApplication.Type.SERVLET)
	static class ServletConfiguration {

		@Bean
		WarmupFilter gracefulWarmupFilter(WarmupMark gracefulWarmupMark) {
			return new WarmupFilter(gracefulWarmupMark);
		}

	}

	@Configuration(proxyBeanMethods = false)
	@ConditionalOnWebApplication(type = ConditionalOnWebApplication.Type.REACTIVE)
	static class ReactiveConfiguration {

		@Bean
		WarmupWebFilter gracefulWarmupFilter(WarmupMark gracefulWarmupMark) {
			return new WarmupWebFilter(gracefulWarmupMark);
		}

	}

	static final class OnRequestsCondition implements Condition {

		@Override
		public boolean matches(ConditionContext context, AnnotatedTypeMetadata metadata) {
			Binder binder = Binder.get(context.getEnvironment());
			return Stream.of("paths", "paths[0]", "requests[0].path")
				.anyMatch((name) -> binder.bind("graceful.warmup." + name, String.class).isBound());
		}

	}

}
