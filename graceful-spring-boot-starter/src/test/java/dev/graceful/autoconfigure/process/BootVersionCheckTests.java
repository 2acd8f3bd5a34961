package dev.graceful.autoconfigure.process;

import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

import org.springframework.boot.SpringBootVersion;

import dev.graceful.engine.InvalidPlanException;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatExceptionOfType;
import static org.assertj.core.api.Assertions.assertThatNoException;

/**
 * Which artifact goes with which Spring Boot.
 */
class BootVersionCheckTests {

	@Test
	void jarKnowsWhatItIsBuiltFor() {
		assertThat(SpringBootVersion.getVersion()).startsWith(BuiltFor.BOOT + ".");
	}

	@ParameterizedTest
	@CsvSource({ "3, 3.5.0", "3, 3.5.17-SNAPSHOT", "4, 4.0.0-RC1", "4, 4.2.0", "4, 10.0.0", "3,", "4," })
	void rightOrUnknownVersionStarts(int builtFor, String version) {
		assertThatNoException().isThrownBy(() -> BootVersionCheck.check(builtFor, version));
	}

	@ParameterizedTest
	@CsvSource(delimiter = '|',
			textBlock = """
					4 | 3.5.16 | boot-starter needs Spring Boot 4.0 or later | Replace it with dev.graceful:graceful-spring-boot3-starter.
					3 | 4.2.0  | boot3-starter needs Spring Boot 3.5         | Replace it with dev.graceful:graceful-spring-boot-starter.
					3 | 3.4.9  | boot3-starter needs Spring Boot 3.5         | Upgrade
					4 | 2.7.18 | boot-starter needs Spring Boot 4.0 or later | Upgrade
					""")
	void wrongVersionIsRefusedWithTheWayOut(int builtFor, String version, String problem, String fix) {
		assertThatExceptionOfType(InvalidPlanException.class)
			.isThrownBy(() -> BootVersionCheck.check(builtFor, version))
			.satisfies((ex) -> {
				assertThat(ex.getProblem()).isEqualTo("graceful-spring-%s, and this is %s.", problem, version);
				assertThat(ex.getFix()).startsWith(fix);
			});
	}

}
