package dev.graceful.lifecycle.cleanup;

import java.lang.annotation.Retention;
import java.lang.annotation.RetentionPolicy;

import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

import org.springframework.boot.SpringApplication;
import org.springframework.context.event.EventListener;

import dev.graceful.GracefulCleanup;

import static org.assertj.core.api.Assertions.assertThat;

/**
 * The quick look must pass every class in which the thorough one would find a cleanup.
 */
class CandidateClassesTests {

	private final CandidateClasses candidates = new CandidateClasses();

	@ParameterizedTest
	@ValueSource(classes = { OnClass.class, InheritsClass.class, OnGrandparentInterface.class, ComposedTwice.class })
	void annotationIsFoundWhereverItIs(Class<?> type) {
		assertThat(this.candidates.contains(type)).isTrue();
		assertThat(new CleanupScanner().scan("bean", type, false, null)).hasSize(1);
	}

	@ParameterizedTest
	@ValueSource(classes = { Unrelated.class, String.class, SpringApplication.class, int[].class })
	void otherClassesAreRuledOut(Class<?> type) {
		assertThat(this.candidates.contains(type)).isFalse();
	}

	@GracefulCleanup
	static class OnClass {

	}

	static class InheritsClass extends OnClass {

	}

	interface Grandparent<T> {

		@GracefulCleanup
		T flush();

	}

	interface Parent extends Grandparent<String> {

	}

	static class OnGrandparentInterface implements Parent {

		@Override
		public String flush() {
			return "flushed";
		}

	}

	@GracefulCleanup
	@Retention(RetentionPolicy.RUNTIME)
	@interface Flush {

	}

	@Flush
	@Retention(RetentionPolicy.RUNTIME)
	@interface FlushBuffer {

	}

	static class ComposedTwice {

		@FlushBuffer
		private void flush() {
		}

	}

	static class Unrelated {

		@EventListener
		void check() {
		}

	}

}
