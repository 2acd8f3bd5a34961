package dev.graceful.benchmarks;

import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

import org.springframework.util.Assert;

import dev.graceful.testing.Fork;
import dev.graceful.testing.ForkedApp;

/**
 * Requests a second under {@code wrk}. No two JVMs compile alike, so each pair is one
 * sample.
 */
final class RequestBenchmark {

	private static final int PAIRS = 8;

	private static final int CONNECTIONS = 16;

	private static final Pattern COUNT = Pattern.compile("(\\d+) requests in");

	private RequestBenchmark() {
	}

	static void run(Server server) throws IOException {
		Samples on = new Samples();
		Samples off = new Samples();
		compare(PAIRS, server.fork(true), on, server.fork(false), off);
		Benchmarks.print("Requests a second, " + server,
				"%s, starter off %s; ratio %s".formatted(on.format(0), off.format(0), on.over(off).format(3)),
				"at least 0.98", on.over(off).median() >= 0.98);
	}

	/**
	 * Measure what the dependency costs an application that had no Actuator.
	 */
	static void runBesideNoActuator(String title, String... properties) throws IOException {
		Samples with = new Samples();
		Samples without = new Samples();
		Fork bare = Server.TOMCAT.fork(false)
			.withoutStarter()
			.without("actuator", "micrometer-core", "micrometer-jakarta", "boot-micrometer", "boot-health");
		compare(PAIRS / 2, Server.TOMCAT.fork(true).properties(properties), with, bare, without);
		System.out.printf("Requests a second, %s%n    %s, without the starter and Actuator %s; ratio %s%n", title,
				with.format(0), without.format(0), with.over(without).format(3));
	}

	private static void compare(int pairs, Fork one, Samples on, Fork other, Samples off) throws IOException {
		for (int pair = 0; pair < pairs; pair++) {
			boolean starterFirst = pair % 2 == 0;
			try (ForkedApp first = (starterFirst ? one : other).start();
					ForkedApp second = (starterFirst ? other : one).start()) {
				// A single connection leaves the compilers a core.
				load(first, second, 1, 20);
				load(first, second, CONNECTIONS, 8);
				List<Double> rates = load(first, second, CONNECTIONS, 12);
				on.add(rates.get(starterFirst ? 0 : 1));
				off.add(rates.get(starterFirst ? 1 : 0));
			}
		}
	}

	private static List<Double> load(ForkedApp first, ForkedApp second, int connections, int seconds)
			throws IOException {
		try (Turns turns = new Turns()) {
			Load one = Load.begin(first, connections, seconds, turns);
			Load other = Load.begin(second, connections, seconds, turns);
			turns.run();
			return List.of(one.rate(), other.rate());
		}
	}

	private record Load(Process wrk, Turns.Runner runner) {

		static Load begin(ForkedApp app, int connections, int seconds, Turns turns) throws IOException {
			Process wrk = new ProcessBuilder("wrk", "-t1", "-c" + connections, "-d" + seconds + "s",
					"http://127.0.0.1:" + app.port() + "/")
				.redirectErrorStream(true)
				.start();
			return new Load(wrk, turns.add(wrk.toHandle(), wrk.onExit()));
		}

		double rate() throws IOException {
			String output = new String(this.wrk.getInputStream().readAllBytes(), StandardCharsets.UTF_8);
			Matcher count = COUNT.matcher(output);
			Assert.state(count.find() && !output.contains("Non-2xx"), output);
			return Long.parseLong(count.group(1)) / this.runner.seconds();
		}

	}

}
