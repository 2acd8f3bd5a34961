package dev.graceful.autoconfigure;

import org.junit.jupiter.api.Test;

import org.springframework.aot.hint.RuntimeHints;
import org.springframework.aot.hint.annotation.ReflectiveRuntimeHintsRegistrar;
import org.springframework.aot.hint.predicate.RuntimeHintsPredicates;
import org.springframework.core.task.SimpleAsyncTaskExecutor;

import dev.graceful.GracefulCleanup;
import dev.graceful.autoconfigure.properties.PhaseProperties;

import static org.assertj.core.api.Assertions.assertThat;

class GracefulRuntimeHintsTests {

	private final RuntimeHints hints = new RuntimeHints();

	@Test
	void annotatedMethodsCanBeInvokedInANativeImage() {
		new ReflectiveRuntimeHintsRegistrar().registerRuntimeHints(this.hints, Buffer.class);
		assertThat(RuntimeHintsPredicates.reflection().onMethodInvocation(Buffer.class, "flush")).accepts(this.hints);
	}

	@Test
	void closeablesAndPropertiesCanBeReachedInANativeImage() {
		new GracefulRuntimeHints().registerHints(this.hints, getClass().getClassLoader());
		assertThat(RuntimeHintsPredicates.reflection().onMethodInvocation(AutoCloseable.class, "close"))
			.accepts(this.hints);
		assertThat(RuntimeHintsPredicates.reflection().onMethodInvocation(PhaseProperties.Limits.class, "setReserve"))
			.accepts(this.hints);
	}

	@Test
	void privateFieldsCanBeReadInANativeImage() {
		new GracefulRuntimeHints().registerHints(this.hints, getClass().getClassLoader());
		assertThat(RuntimeHintsPredicates.reflection().onFieldAccess(SimpleAsyncTaskExecutor.class, "taskDecorator"))
			.accepts(this.hints);
	}

	static class Buffer {

		@GracefulCleanup
		private void flush() {
		}

	}

}
