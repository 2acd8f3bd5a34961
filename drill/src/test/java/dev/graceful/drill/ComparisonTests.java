package dev.graceful.drill;

import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import picocli.CommandLine;
import tools.jackson.databind.JsonNode;

import dev.graceful.drill.FakeServer.Behavior;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatExceptionOfType;
import static org.assertj.core.api.Assertions.assertThatNoException;

/**
 * Tests for {@code --compare}.
 */
class ComparisonTests extends AbstractProcessTests {

	@Test
	void bothRunsOfAScriptAreShownAndEachHasItsFiles() throws Exception {
		Path svg = this.directory.resolve("both.svg");
		DrillRun run = drill(script("exec \"$@\""), "--compare", "--svg=" + svg,
				"--acknowledged=" + this.directory.resolve("ids"));
		assertThat(run.exitCode()).as(run.err()).isZero();
		JsonNode json = run.json();
		assertThat(json.at("/requests/lost").asLong()).isZero();
		assertThat(json.at("/starterSeenIn/0").asString()).isEqualTo("REPORT");
		assertThat(json.at("/baseline/starterSeenIn")).isEmpty();
		long lost = json.at("/baseline/requests/lost").asLong();
		assertThat(lost).isPositive();
		assertThat(run.err()).containsPattern("Without the starter +With the starter")
			.containsPattern("Lost +" + lost + " +0\n");
		assertThat(textOf(svg)).contains("Without the starter. Failed", "With the starter. Passed");
		assertThat(logged("pid ")).hasSize(1).isNotEqualTo(logged("app.baseline.log", "pid "));
		assertThat(Files.readAllLines(this.directory.resolve("ids"))).hasSameSizeAs(logged("request "));
		assertThat(Files.readAllLines(this.directory.resolve("ids.baseline"))).isNotEmpty()
			.hasSizeLessThanOrEqualTo(logged("app.baseline.log", "request ").size());
	}

	@Test
	void baselineInWhichAScriptKeepsTheStarterOnIsRefused() throws Exception {
		Path script = Files.writeString(this.directory.resolve("start.sh"), "exec \"$@\" --graceful.enabled=true");
		assertCouldNotRun(drill(script(". " + script), "--compare", "--lag=0"),
				"the starter was active in the baseline", "wrote a shutdown report", "app.baseline.log");
	}

	@Test
	void runThatShouldHaveTheStarterAndDoesNotIsRefused() throws Exception {
		assertCouldNotRun(drill(script("exec \"$@\" --graceful.enabled=false"), "--compare", "--lag=0"),
				"the starter was not active in the run that should have it");
		assertThat(logged("app.baseline.log", "pid ")).isEmpty();
	}

	@ParameterizedTest
	@CsvSource(delimiter = '|', textBlock = """
			--graceful.enabled=true                    | --graceful.enabled=false
			-Dgraceful.enabled=ON                      | -Dgraceful.enabled=false
			GRACEFUL_ENABLED=yes                       | GRACEFUL_ENABLED=false
			exec java -jar a --graceful.enabled=true b | exec java -jar a --graceful.enabled=false b
			--management.health.graceful.enabled=true  | --management.health.graceful.enabled=true
			""")
	void switchInTheCommandIsTurnedOffForTheBaseline(String word, String expected) throws Exception {
		RolloutOptions options = new RolloutOptions();
		new CommandLine(options).registerConverter(Duration.class, new DurationConverter())
			.parseArgs("--url=http://127.0.0.1:{port}/", "--", "start", word);
		RolloutPlan plan = Baseline.of(options.toPlan());
		assertThat(plan.command()).containsExactly("start", expected);
		assertThat(plan.environment()).containsEntry("GRACEFUL_ENABLED", "false").containsKey("SERVER_PORT");
	}

	@Test
	void starterIsFoundInTheOutputWhenItsReportGoesElsewhere() throws Exception {
		Path log = Files.writeString(this.directory.resolve("output"), "INFO TRAFFIC begins, and may take 15s\n");
		assertThat(StarterTrace.find(null, log, Map.of())).containsExactly(StarterTrace.LOG);
		assertThat(StarterTrace.find(null, Files.writeString(log, "Commencing graceful shutdown"), Map.of())).isEmpty();
	}

	@Test
	void drainingProbeVoidsABaselineOnlyWhereNothingElseShowsTheStarter() {
		Results probeOnly = new Results();
		probeOnly.traces = List.of(StarterTrace.PROBE);
		assertThatNoException()
			.isThrownBy(() -> Baseline.requireNoStarter(probeOnly.build(), new Results().build(), this.directory));
		assertThatExceptionOfType(RolloutException.class)
			.isThrownBy(() -> Baseline.requireNoStarter(probeOnly.build(), probeOnly.build(), this.directory))
			.withMessageContaining("DRAINING");
	}

	@Test
	void arrivalsAreComparedTooAndOddTextStaysText() throws Exception {
		Results cold = new Results();
		cold.arrivalMillis = List.of(900L, 50L, 20L, 10L);
		cold.report = "'outcome':'</text>\\ud800\\uffff'";
		Results warm = new Results();
		warm.arrivalMillis = List.of(12L, 11L, 10L, 10L);
		assertThat(String.join("\n", new ComparisonFormatter(cold.build(), warm.build()).format()))
			.containsPattern("First 3 s +p50 50 ms, p99 900 ms +p50 11 ms, p99 12 ms")
			.containsPattern("steady p99 +90 +1.2");
		Path svg = Files.writeString(this.directory.resolve("both.svg"), Picture.of(warm.build(), cold.build()));
		assertThat(textOf(svg)).containsSubsequence("says </text>", "90 times", "With the starter", "1.2 times");
	}

	private static List<String> script(String text) throws Exception {
		return Stream.concat(Stream.of("sh", "-c", text, "sh"), server(Behavior.DRAIN).stream()).toList();
	}

}
