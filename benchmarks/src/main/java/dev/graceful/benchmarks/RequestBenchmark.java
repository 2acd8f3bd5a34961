package dev.graceful.benchmarks;

import java.io.IOException;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;

import dev.graceful.testing.ForkedApp;
import dev.graceful.testing.HttpConnection;

/**
 * What the starter adds to a request. No two JVMs compile alike, which hides a difference
 * of a hundredth, so here the three applications share one.
 */
final class RequestBenchmark {

	private static final int ROUNDS = 4;

	private static final int TURNS_FOR_BYTES = 20;

	private final Comparison rate = new Comparison();

	private final Comparison bytes = new Comparison();

	private final Comparison p99 = new Comparison();

	private RequestBenchmark() {
	}

	static void run(Server server) throws IOException {
		RequestBenchmark benchmark = new RequestBenchmark();
		// The starter is the first to start in one JVM, the second in the next, and so
		// on.
		for (int place = 0; place < Comparison.SIDES; place++) {
			try (ForkedApp jvm = server.fork(true).jvmOptions("-Dstarter-at=" + place).start()) {
				jvm.awaitOutput(TrivialApp.STARTED);
				List<Integer> ports = new ArrayList<>(jvm.ports());
				Collections.rotate(ports, -place);
				benchmark.measure(ports);
			}
		}
		benchmark.bytes.printDifference("Bytes allocated for a request, " + server, 64);
		benchmark.rate.printRatio("Requests a second, " + server, 0, 0.99);
		benchmark.p99.printRatio("p99 in microseconds at half of full load, " + server, 0, 1.02);
	}

	private void measure(List<Integer> ports) throws IOException {
		try (Load load = new Load(ports)) {
			// Now, so that its first use does not undo the compiler's work.
			bytes(load, ports.get(1));
			load.rates(24);
			for (int round = 0; round < ROUNDS; round++) {
				List<Double> rates = load.rates(4);
				this.rate.add(rates);
				this.p99.add(load.p99(rates.get(1) / 2, 3));
			}
			bytes(load, ports.get(1));
			for (int round = 0; round < ROUNDS; round++) {
				this.bytes.add(bytes(load, ports.get(1)));
			}
		}
	}

	private static List<Double> bytes(Load load, int counterPort) throws IOException {
		List<Double> bytes = new ArrayList<>();
		for (int side = 0; side < Comparison.SIDES; side++) {
			long before = allocated(counterPort);
			int requests = 0;
			for (int turn = 0; turn < TURNS_FOR_BYTES; turn++) {
				requests += load.turn(side);
			}
			bytes.add((allocated(counterPort) - before) / (double) requests);
		}
		return bytes;
	}

	private static long allocated(int port) {
		return Long.parseLong(HttpConnection.get(port, "/allocated").body());
	}

}
