package dev.graceful.autoconfigure;

import org.springframework.boot.autoconfigure.AutoConfiguration;
import org.springframework.boot.autoconfigure.EnableAutoConfiguration;
import org.springframework.boot.autoconfigure.condition.ConditionalOnBean;
import org.springframework.boot.autoconfigure.condition.SearchStrategy;
import org.springframework.context.annotation.Lazy;

/**
 * {@link EnableAutoConfiguration Auto-configuration} for draining message flows and their
 * listeners.
 *
 * @since 0.1.0
 */
@AutoConfiguration(after = GracefulAutoConfiguration.class)
@ConditionalOnBean(name = GracefulAutoConfiguration.SHUTDOWN_BEAN_NAME, search = SearchStrategy.CURRENT)
@ConditionalOnEnabled("graceful.sources.enabled")
@Lazy(false)
public final class GracefulFlowsAutoConfiguration {

}
