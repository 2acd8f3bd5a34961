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

	private static final int ROUNDS = 3;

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
		// A single connection leaves the compilers a core.
		Wrk.rates(ports, 1, 12);
		double full = Wrk.rates(ports, Wrk.CONNECTIONS, 10).get(1);
		for (int round = 0; round < ROUNDS; round++) {
			List<Double> rates = Wrk.rates(ports, Wrk.CONNECTIONS, 6);
			for (int side = 0; side < Comparison.SIDES; side++) {
				this.rate.add(side, rates.get(side));
			}
		}
		for (int side = 0; side < Comparison.SIDES; side++) {
			long before = allocated(ports.get(1));
			long requests = Wrk.start(ports.get(side), Wrk.CONNECTIONS, 1).requests();
			this.bytes.add(side, (allocated(ports.get(1)) - before) / (double) requests);
		}
		PacedLoad.p99(ports, full / 2, 3);
		for (int round = 0; round < ROUNDS; round++) {
			List<Double> latencies = PacedLoad.p99(ports, full / 2, 3);
			for (int side = 0; side < Comparison.SIDES; side++) {
				this.p99.add(side, latencies.get(side));
			}
		}
	}

	private static long allocated(int port) {
		return Long.parseLong(HttpConnection.get(port, "/allocated").body());
	}

}
