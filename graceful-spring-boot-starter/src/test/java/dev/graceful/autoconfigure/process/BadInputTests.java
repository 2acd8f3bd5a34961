package dev.graceful.autoconfigure.process;

import java.util.stream.Stream;

import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;

import org.springframework.boot.autoconfigure.AutoConfigurations;
import org.springframework.boot.diagnostics.FailureAnalysis;
import org.springframework.boot.test.context.runner.ApplicationContextRunner;

import dev.graceful.GracefulCleanup;
import dev.graceful.ShutdownPhase;
import dev.graceful.autoconfigure.GracefulAutoConfiguration;

import static org.assertj.core.api.Assertions.assertThat;

/**
 * What stops the start, and what it says.
 */
class BadInputTests {

	private final ApplicationContextRunner runner = new ApplicationContextRunner()
		.withConfiguration(AutoConfigurations.of(GracefulAutoConfiguration.class));

	static Stream<Object[]> badBeans() {
		return Stream.of(new Object[][] {
				{ Cycle.class, "'bad.a' (bean 'bad') waits for 'bad.b' (bean 'bad')", "Remove one" },
				{ Itself.class, "'bad.a' (bean 'bad') is to run after itself", "Remove the 'after'" },
				{ Unknown.class, "(bean 'bad') is to run after 'good.flsh'", "Did you mean 'good.flush'?" },
				{ Duplicate.class, "'good.flush' (bean 'good') and 'good.flush' (bean 'bad')", "another name" },
				{ AgainstPhases.class, "its phase, FLUSH, comes after WORKERS", "Change the phase" },
				{ AgainstInjection.class, "whose bean depends on its bean", "another phase" },
				{ Signature.class, "Signature.a(java.lang.String) of bean 'bad'", "a single ShutdownContext" },
				{ NotCloseable.class, "Bean 'bad' is to be closed", "Implement AutoCloseable" },
				{ BadTimeout.class, "\"soon\" of the @GracefulCleanup on a() of bean 'bad'", "such as 500ms" },
				{ MissingPlaceholder.class, "\"${absent}\"", "placeholder that resolves" },
				{ LongTimeout.class, "(bean 'bad') is 60s, but FLUSH can last 22.5s", "raise 'graceful.timeout'" } });
	}

	@ParameterizedTest
	@MethodSource("badBeans")
	void badCleanupNamesTheBeanAndTheFix(Class<?> type, String problem, String fix) {
		assertRefused(this.runner.withBean("good", Good.class).withBean("bad", type), problem, fix);
	}

	@Test
	void lazyBeanIsCheckedWithoutBeingCreated() {
		assertRefused(this.runner.withBean("bad", Signature.class, () -> {
			throw new AssertionError("created");
		}, (definition) -> definition.setLazyInit(true)), "of bean 'bad'", "ShutdownContext");
	}

	@Test
	void cleanupOfAPrototypeIsRefused() {
		assertRefused(
				this.runner.withBean("bad", Good.class, Good::new, (definition) -> definition.setScope("prototype")),
				"Bean 'bad' has a @GracefulCleanup, but its scope is 'prototype'", "Make it a singleton");
	}

	@ParameterizedTest
	@CsvSource(delimiter = '|', quoteCharacter = '"', textBlock = """
			timeout=0                    | 'graceful.timeout' is PT0S                     | between 100ms and 365d
			timeout=-5                   | 'graceful.timeout' is PT-5S                    | bare number means seconds
			timeout=9999999d             | out of range                                   | 365d
			phases.flush.reserve=20      | graceful.phases.flush.reserve=20s              | raise 'graceful.timeout'
			phases.requests.timeout=23   | graceful.phases.requests.timeout is 23s        | raise 'graceful.timeout'
			traffic.min-wait=22          | min-wait' is 22s, but TRAFFIC can last 21.75s  | raise 'graceful.timeout'
			grace-period=0               | 'graceful.grace-period' is PT0S                | between 200ms
			traffic.quiet-period=1m      | quiet-period' is 60s                           | Lower it
			run-timeout=0                | 'graceful.run-timeout'                         | between 1ms
			signals=TERM,KILL            | lists 'KILL', which a Java program cannot      | such as TERM
			signals=SIGTREM              | lists 'SIGTREM', which is not a signal         | such as TERM
			exit-codes.timed-out=300     | 'graceful.exit-codes.timed-out' is 300         | 0 to 255
			""")
	void badPropertyIsNamedWithTheFix(String property, String problem, String fix) {
		assertRefused(this.runner.withPropertyValues("graceful." + property), problem, fix);
	}

	@Test
	void reserveLongerThanItsPhaseIsRefused() {
		assertRefused(
				this.runner.withPropertyValues("graceful.phases.close.reserve=3", "graceful.phases.close.timeout=2"),
				"'graceful.phases.close.reserve' is longer than", "Lower the reserve");
	}

	@ParameterizedTest
	@CsvSource({ "graceful.timeout, soon, is not a duration", "graceful.enabled, flase, flase" })
	void unreadableValueFailsToBind(String property, String value, String message) {
		this.runner.withPropertyValues(property + "=" + value).run((context) -> {
			assertThat(context).getFailure().hasStackTraceContaining("Failed to bind properties under '" + property);
			assertThat(context).getFailure().rootCause().hasMessageContaining(message);
		});
	}

	private void assertRefused(ApplicationContextRunner runner, String problem, String fix) {
		runner.run((context) -> {
			assertThat(context).hasFailed();
			FailureAnalysis analysis = new InvalidPlanFailureAnalyzer().analyze(context.getStartupFailure());
			assertThat(analysis).as(context.getStartupFailure().toString()).isNotNull();
			assertThat(analysis.getDescription()).contains(problem);
			assertThat(analysis.getAction()).contains(fix);
		});
	}

	static class Good {

		@GracefulCleanup
		void flush() {
		}

	}

	static class Cycle {

		@GracefulCleanup(after = "bad.b", before = "bad.b")
		void a() {
		}

		@GracefulCleanup
		void b() {
		}

	}

	static class Itself {

		@GracefulCleanup(after = "bad.a")
		void a() {
		}

	}

	static class Unknown {

		@GracefulCleanup(after = "good.flsh")
		void a() {
		}

	}

	static class Duplicate {

		@GracefulCleanup(name = "good.flush")
		void a() {
		}

	}

	static class AgainstPhases {

		@GracefulCleanup(phase = ShutdownPhase.WORKERS, after = "good.flush")
		void a() {
		}

	}

	record AgainstInjection(Good good) {

		@GracefulCleanup(after = "good.flush")
		void a() {
		}

	}

	static class Signature {

		@GracefulCleanup
		void a(String text) {
		}

	}

	@GracefulCleanup
	static class NotCloseable {

	}

	static class BadTimeout {

		@GracefulCleanup(timeout = "soon")
		void a() {
		}

	}

	static class MissingPlaceholder {

		@GracefulCleanup(timeout = "${absent}")
		void a() {
		}

	}

	static class LongTimeout {

		@GracefulCleanup(timeout = "60")
		void a() {
		}

	}

}
