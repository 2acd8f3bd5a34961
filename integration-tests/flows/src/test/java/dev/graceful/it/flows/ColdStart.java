package dev.graceful.it.flows;

import dev.graceful.GracefulWarmup;
import dev.graceful.testing.ForkedApp;

import static org.assertj.core.api.Assertions.assertThat;

/**
 * A warm-up that lasts long enough for a source that runs to show it.
 */
class ColdStart {

	static final String[] PROPERTIES = { "spring.main.sources=" + ColdStart.class.getName(),
			"graceful.warmup.hold-sources=true" };

	private static final String WARM = "is warm";

	@GracefulWarmup
	void warmUp() {
		Work.take(3000);
		System.out.println(WARM);
	}

	/**
	 * Check the sources, other than those that the application's runners start.
	 */
	static void assertNothingBeganEarly(ForkedApp app) {
		assertThat(app.output().substring(0, app.output().indexOf(WARM)))
			.doesNotContainPattern("(?m)^began (?!late|own)");
	}

}
