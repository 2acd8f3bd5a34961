package dev.graceful.benchmarks;

import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

import tools.jackson.databind.JsonNode;
import tools.jackson.databind.json.JsonMapper;

import org.springframework.util.Assert;

/**
 * The sample's first seconds at 500 orders a second, as the drill measures them.
 */
final class ArrivalBenchmark {

	private static final int ROUNDS = 3;

	private static final String JAVA = Path.of(System.getProperty("java.home"), "bin", "java").toString();

	private static final Pattern WARMUP = Pattern.compile("The warm-up .* calls in ([\\d.]+)s");

	private final Samples first = new Samples();

	private final Samples steady = new Samples();

	private final Samples seconds = new Samples();

	private ArrivalBenchmark() {
	}

	static void run(String title, String compiler) throws IOException, InterruptedException {
		ArrivalBenchmark warm = new ArrivalBenchmark();
		ArrivalBenchmark cold = new ArrivalBenchmark();
		for (int round = 0; round < ROUNDS; round++) {
			warm.drill(compiler, true);
			cold.drill(compiler, false);
		}
		Benchmarks.print("p99 of the first 3 s, " + title,
				"after a warm-up of %s s: %s%n    without: %s".formatted(warm.seconds.format(1), warm, cold),
				"at most 2, after at most 10 s",
				warm.first.over(warm.steady).median() <= 2 && warm.seconds.median() <= 10);
	}

	private void drill(String compiler, boolean warmup) throws IOException, InterruptedException {
		Path directory = Files.createTempDirectory(Path.of("target"), "arrival").toAbsolutePath();
		Path json = directory.resolve("result.json");
		Path log = directory.resolve("application.log");
		Process drill = new ProcessBuilder(JAVA, "-jar", "../drill/target/drill.jar",
				"--url=http://127.0.0.1:{port}/orders", "--body={\"item\":\"teapot\",\"quantity\":1}", "--rate=500",
				"--arrival", "--lag=0", "--warm-up=1", "--quiet", "--json=" + json, "--log=" + log, JAVA, compiler,
				"-jar", "../sample-app/target/sample-app.jar", "--server.address=127.0.0.1",
				"--orders.data-dir=" + directory, "--graceful.warmup.enabled=" + warmup)
			.redirectErrorStream(true)
			.start();
		String output = new String(drill.getInputStream().readAllBytes(), StandardCharsets.UTF_8);
		Assert.state(drill.waitFor() == 0, output);
		JsonNode arrival = JsonMapper.shared().readTree(json).path("arrival");
		this.first.add(arrival.path("first").path("p99Millis").asDouble());
		this.steady.add(arrival.path("steady").path("p99Millis").asDouble());
		Matcher line = WARMUP.matcher(Files.readString(log));
		Assert.state(line.find() == warmup, "The log does not match the warm-up's setting: " + log);
		this.seconds.add(warmup ? Double.parseDouble(line.group(1)) : 0);
	}

	@Override
	public String toString() {
		return "%s ms, steady %s ms; ratio %s".formatted(this.first.format(0), this.steady.format(0),
				this.first.over(this.steady).format(2));
	}

}
