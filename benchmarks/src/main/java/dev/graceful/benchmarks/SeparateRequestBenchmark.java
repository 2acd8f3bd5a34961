package dev.graceful.benchmarks;

import java.io.IOException;
import java.util.ArrayList;
import java.util.List;

import dev.graceful.testing.Fork;
import dev.graceful.testing.ForkedApp;

/**
 * Requests a second on Tomcat, with each application in a JVM of its own and with a class
 * path of its own, on 16 connections and all cores.
 */
final class SeparateRequestBenchmark {

	private static final int ROUNDS = 4;

	private SeparateRequestBenchmark() {
	}

	static void run() throws IOException {
		Fork bare = Server.TOMCAT.fork(false)
			.without("actuator", "micrometer-core", "micrometer-jakarta", "boot-micrometer", "boot-health");
		List<Fork> forks = List.of(Server.TOMCAT.fork(true), Server.TOMCAT.fork(false), Server.TOMCAT.fork(false),
				bare);
		Comparison rate = new Comparison();
		Samples starter = new Samples();
		Samples withoutActuator = new Samples();
		for (int round = 0; round < ROUNDS; round++) {
			List<Double> rates = measure(forks);
			rate.add(rates);
			starter.add(rates.get(0));
			withoutActuator.add(rates.get(Comparison.SIDES));
		}
		rate.printRatio("Requests a second, tomcat, in separate JVMs", 0, 0.99);
		System.out.printf("Requests a second, beside neither the starter nor Actuator%n    %s, bare %s; ratio %s%n",
				starter.format(0), withoutActuator.format(0), starter.over(withoutActuator).formatMean(3));
	}

	private static List<Double> measure(List<Fork> forks) throws IOException {
		List<ForkedApp> apps = new ArrayList<>();
		try {
			forks.forEach((fork) -> apps.add(fork.start()));
			try (Load load = new Load(apps.stream().map(ForkedApp::port).toList(), 16)) {
				load.rates(60);
				return load.rates(15);
			}
		}
		finally {
			apps.forEach(ForkedApp::close);
		}
	}

}
