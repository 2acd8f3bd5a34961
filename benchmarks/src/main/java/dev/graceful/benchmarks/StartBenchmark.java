package dev.graceful.benchmarks;

import java.io.IOException;
import java.util.concurrent.CompletableFuture;

import dev.graceful.testing.Fork;
import dev.graceful.testing.ForkedApp;

/**
 * The time that the JVM runs until the application is ready.
 */
final class StartBenchmark {

	private static final int PAIRS = 24;

	private StartBenchmark() {
	}

	static void run(int beans) throws IOException {
		Samples on = new Samples();
		Samples off = new Samples();
		// Brings the jars into the file system's cache.
		fork(true, beans).start().close();
		for (int pair = 0; pair < PAIRS; pair++) {
			boolean starterFirst = pair % 2 == 0;
			try (Turns turns = new Turns()) {
				Turns.Runner first = launch(fork(starterFirst, beans), turns);
				Turns.Runner second = launch(fork(!starterFirst, beans), turns);
				turns.run();
				on.add((starterFirst ? first : second).seconds() * 1000);
				off.add((starterFirst ? second : first).seconds() * 1000);
			}
		}
		Benchmarks.print("Start-up with %d more beans".formatted(beans),
				"%s ms, starter off %s ms; ratio %s".formatted(on.format(0), off.format(0), on.over(off).format(3)),
				"at most 1.03", on.over(off).median() <= 1.03);
	}

	private static Fork fork(boolean starter, int beans) {
		return Server.TOMCAT.fork(starter).jvmOptions("-Dbeans=" + beans);
	}

	private static Turns.Runner launch(Fork fork, Turns turns) throws IOException {
		ForkedApp app = fork.launch();
		return turns.add(app.handle(), CompletableFuture.runAsync(app::awaitReady, (wait) -> new Thread(wait).start()));
	}

}
