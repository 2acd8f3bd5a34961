package dev.graceful.benchmarks;

import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

import org.springframework.util.Assert;

/**
 * Load from {@code wrk}, whose own share of the machine is small.
 *
 * @param process the running {@code wrk}
 */
record Wrk(Process process) {

	static final int CONNECTIONS = 16;

	private static final Pattern COUNT = Pattern.compile("(\\d+) requests in");

	static Wrk start(int port, int connections, int seconds) throws IOException {
		return new Wrk(new ProcessBuilder("wrk", "-t1", "-c" + connections, "-d" + seconds + "s",
				"http://127.0.0.1:" + port + "/")
			.redirectErrorStream(true)
			.start());
	}

	/**
	 * Load some ports in turns, and return the requests a second of each.
	 */
	static List<Double> rates(List<Integer> ports, int connections, int seconds) throws IOException {
		try (Turns turns = new Turns()) {
			Map<Wrk, Turns.Runner> loads = new LinkedHashMap<>();
			for (int port : ports) {
				Wrk wrk = start(port, connections, seconds);
				loads.put(wrk, turns.add(wrk.process.toHandle(), wrk.process.onExit()));
			}
			turns.run();
			List<Double> rates = new ArrayList<>();
			for (Map.Entry<Wrk, Turns.Runner> load : loads.entrySet()) {
				rates.add(load.getKey().requests() / load.getValue().seconds());
			}
			return rates;
		}
	}

	/**
	 * Wait for the end, and return the number of requests.
	 */
	long requests() throws IOException {
		String output = new String(this.process.getInputStream().readAllBytes(), StandardCharsets.UTF_8);
		Matcher count = COUNT.matcher(output);
		Assert.state(count.find() && !output.contains("Non-2xx"), output);
		return Long.parseLong(count.group(1));
	}

}
