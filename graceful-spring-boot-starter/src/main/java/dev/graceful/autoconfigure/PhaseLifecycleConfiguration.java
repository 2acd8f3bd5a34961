package dev.graceful.autoconfigure;

import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Configuration;
import org.springframework.context.annotation.Lazy;

import dev.graceful.ShutdownPhase;
import dev.graceful.lifecycle.ContextShutdown;
import dev.graceful.lifecycle.PhaseLifecycle;

/**
 * One lifecycle bean for each phase.
 */
@Configuration(proxyBeanMethods = false)
@Lazy(false)
class PhaseLifecycleConfiguration {

	@Bean
	PhaseLifecycle gracefulAnnouncePhase(ContextShutdown gracefulContextShutdown) {
		return new PhaseLifecycle(gracefulContextShutdown, ShutdownPhase.ANNOUNCE);
	}

	@Bean
	PhaseLifecycle gracefulTrafficPhase(ContextShutdown gracefulContextShutdown) {
		return new PhaseLifecycle(gracefulContextShutdown, ShutdownPhase.TRAFFIC);
	}

	@Bean
	PhaseLifecycle gracefulRequestsPhase(ContextShutdown gracefulContextShutdown) {
		return new PhaseLifecycle(gracefulContextShutdown, ShutdownPhase.REQUESTS);
	}

	@Bean
	PhaseLifecycle gracefulWorkersPhase(ContextShutdown gracefulContextShutdown) {
		return new PhaseLifecycle(gracefulContextShutdown, ShutdownPhase.WORKERS);
	}

	@Bean
	PhaseLifecycle gracefulFlushPhase(ContextShutdown gracefulContextShutdown) {
		return new PhaseLifecycle(gracefulContextShutdown, ShutdownPhase.FLUSH);
	}

	@Bean
	PhaseLifecycle gracefulClosePhase(ContextShutdown gracefulContextShutdown) {
		return new PhaseLifecycle(gracefulContextShutdown, ShutdownPhase.CLOSE);
	}

}
