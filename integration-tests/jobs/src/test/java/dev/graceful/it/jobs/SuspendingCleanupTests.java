package dev.graceful.it.jobs;

import java.util.List;
import java.util.stream.Stream;

import org.junit.jupiter.api.Tag;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

import dev.graceful.testing.Fork;
import dev.graceful.testing.ForkedApp;

import static org.assertj.core.api.Assertions.assertThat;

@Tag("slow")
class SuspendingCleanupTests {

	// Spring calls a suspend function in another way where the Reactor bridge is present.
	@ParameterizedTest(name = "with Reactor: {0}")
	@ValueSource(booleans = { true, false })
	void suspendFunctionIsAwaitedAndCancelledAtItsTimeout(boolean reactor) throws Exception {
		try (ForkedApp app = (reactor ? fork() : fork().without("reactor", "reactive", "kotlin-reflect")).start()) {
			app.signal("TERM");
			assertThat(app.awaitExit()).isNotZero();
			for (String bean : List.of("plain", "proxied")) {
				assertThat(app.output()).containsSubsequence(bean + ".bare ended on graceful-", "CLOSE begins")
					.containsSubsequence(bean + ".informed ended for SIGTERM", "CLOSE begins")
					.contains(bean + ".endless cancelled");
				assertThat(Stream.of("bare", "informed", "immediate", "failing", "endless"))
					.map((method) -> app.task(bean + "." + method).path("status").asString())
					.containsExactly("COMPLETED", "COMPLETED", "COMPLETED", "FAILED", "TIMED_OUT");
				assertThat(app.task(bean + ".failing").path("error").asString())
					.contains("IOException: after suspending");
			}
			assertThat(app.output()).containsOnlyOnce("advised bare").containsOnlyOnce("advised informed");
		}
	}

	@ParameterizedTest
	@CsvSource({ "kotlinx-coroutines, org.jetbrains.kotlinx:kotlinx-coroutines-core",
			"kotlin-reflect, org.jetbrains.kotlin:kotlin-reflect" })
	void missingLibraryIsNamedAtTheStart(String jar, String dependency) throws Exception {
		try (ForkedApp app = fork().without(jar).launch()) {
			assertThat(app.awaitExit()).isOne();
			assertThat(app.output()).contains("APPLICATION FAILED TO START", "is a suspend function",
					"Add the dependency " + dependency);
		}
	}

	// By name, since Kotlin is compiled after Java.
	private static Fork fork() throws ClassNotFoundException {
		return Fork.of(Class.forName("dev.graceful.it.jobs.SuspendingApp"));
	}

}
