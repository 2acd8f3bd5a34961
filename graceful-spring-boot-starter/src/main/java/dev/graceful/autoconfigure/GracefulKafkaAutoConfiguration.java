package dev.graceful.autoconfigure;

import org.springframework.aot.hint.MemberCategory;
import org.springframework.aot.hint.annotation.RegisterReflection;
import org.springframework.boot.autoconfigure.AutoConfiguration;
import org.springframework.boot.autoconfigure.EnableAutoConfiguration;
import org.springframework.boot.autoconfigure.condition.ConditionalOnBean;
import org.springframework.boot.autoconfigure.condition.ConditionalOnClass;
import org.springframework.boot.autoconfigure.condition.SearchStrategy;
import org.springframework.context.ConfigurableApplicationContext;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Lazy;
import org.springframework.kafka.listener.AbstractMessageListenerContainer;

import dev.graceful.engine.ShutdownEngine;
import dev.graceful.inflight.InFlightRegistry;
import dev.graceful.messaging.ListenerDrain;
import dev.graceful.messaging.kafka.KafkaBroker;

/**
 * {@link EnableAutoConfiguration Auto-configuration} for draining Kafka listeners.
 *
 * @since 0.1.0
 */
@AutoConfiguration(after = GracefulAutoConfiguration.class)
@ConditionalOnClass(AbstractMessageListenerContainer.class)
@ConditionalOnBean(name = GracefulAutoConfiguration.SHUTDOWN_BEAN_NAME, search = SearchStrategy.CURRENT)
@ConditionalOnEnabled("graceful.messaging.enabled")
@RegisterReflection(classes = AbstractMessageListenerContainer.class,
		memberCategories = MemberCategory.ACCESS_DECLARED_FIELDS)
@Lazy(false)
public final class GracefulKafkaAutoConfiguration {

	@Bean
	ListenerDrain gracefulKafkaDrain(ConfigurableApplicationContext context, ShutdownEngine gracefulEngine,
			InFlightRegistry gracefulInFlightRegistry, GracefulSettings gracefulSettings) {
		boolean stopInMidPoll = context.getEnvironment()
			.getProperty("spring.kafka.listener.immediate-stop", Boolean.class, true);
		return new ListenerDrain(new KafkaBroker(stopInMidPoll), context.getBeanFactory(), gracefulEngine,
				gracefulInFlightRegistry, gracefulSettings.properties().getMessaging().stopsAtAnnounce());
	}

}
