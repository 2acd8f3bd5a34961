package dev.graceful.benchmarks;

import java.io.IOException;

import org.springframework.util.Assert;

import dev.graceful.testing.ForkedApp;
import dev.graceful.testing.HttpConnection;

/**
 * The time from the last response to the end of the process, beside the time that plain
 * Boot takes from SIGTERM when it has nothing to do.
 */
final class ExitBenchmark {

	private static final int ROUNDS = 12;

	private static final int WARM_UP_REQUESTS = 50;

	/**
	 * For the compilers to finish with the start-up, as they have long before a real
	 * exit.
	 */
	private static final long SETTLE_MILLIS = 1000;

	private ExitBenchmark() {
	}

	static void run(Server server) throws IOException, InterruptedException {
		Comparison time = new Comparison();
		for (int round = 0; round < ROUNDS; round++) {
			time.add(0, afterLastWork(server));
			for (int side = 1; side < Comparison.SIDES; side++) {
				try (ForkedApp app = start(server, false)) {
					app.signal("TERM");
					time.add(side, app.timeToExit().toNanos() / 1e6);
				}
			}
		}
		time.printDifference("Milliseconds from the last work to the exit, " + server, 42);
	}

	private static double afterLastWork(Server server) throws IOException, InterruptedException {
		try (ForkedApp app = start(server, true)) {
			long done;
			try (HttpConnection last = new HttpConnection(app.port())) {
				last.send("GET", "/held?name=last", "");
				app.awaitOutput("holding last");
				app.signal("TERM");
				app.awaitOutput("REQUESTS begins");
				Thread.sleep(SETTLE_MILLIS / 4);
				app.tell("go");
				Assert.state(last.receive().status() == 200, app::output);
				done = System.nanoTime();
			}
			Assert.state(app.awaitExit() == 0, app::output);
			return (System.nanoTime() - done) / 1e6;
		}
	}

	private static ForkedApp start(Server server, boolean starter) throws InterruptedException {
		ForkedApp app = server.fork(starter).properties("graceful.traffic.quiet-period=0").start();
		// The same kind of request as the last, whose own end would otherwise run cold.
		for (int i = 0; i < WARM_UP_REQUESTS; i++) {
			app.tell("go");
			HttpConnection.get(app.port(), "/held?name=warm-up");
		}
		Thread.sleep(SETTLE_MILLIS);
		return app;
	}

}
