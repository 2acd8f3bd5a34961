package dev.graceful.benchmarks;

import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;

/**
 * Lets processes have the machine in turn, 20 ms at a time. The speed of a shared machine
 * drifts by more than the differences that are measured here, and this way the drift hits
 * all of them alike.
 */
final class Turns implements AutoCloseable {

	private static final long TURN_MILLIS = 20;

	// Java cannot send these signals, and a new process for each would be too slow.
	private final Process shell = new ProcessBuilder("sh").redirectError(ProcessBuilder.Redirect.DISCARD).start();

	private final List<Runner> runners = new ArrayList<>();

	Turns() throws IOException {
	}

	/**
	 * Take over a process that has just been launched, and suspend it.
	 * @param process the process
	 * @param done completes when it needs no further turn
	 */
	Runner add(ProcessHandle process, CompletableFuture<?> done) throws IOException {
		Runner runner = new Runner(process, done);
		this.runners.add(runner);
		signal("STOP", process);
		return runner;
	}

	/**
	 * Give out turns until all are done.
	 */
	void run() throws IOException {
		while (this.runners.stream().anyMatch((runner) -> !runner.done.isDone())) {
			for (Runner runner : this.runners) {
				if (!runner.done.isDone()) {
					giveTurn(runner);
				}
			}
		}
		this.runners.forEach((runner) -> runner.done.join());
	}

	private void giveTurn(Runner runner) throws IOException {
		long start = System.nanoTime();
		signal("CONT", runner.process);
		runner.done.copy().completeOnTimeout(null, TURN_MILLIS, TimeUnit.MILLISECONDS).join();
		signal("STOP", runner.process);
		runner.nanos += System.nanoTime() - start;
	}

	private void signal(String name, ProcessHandle process) throws IOException {
		if (process.isAlive()) {
			this.shell.outputWriter().append("kill -s " + name + " " + process.pid() + "; echo\n").flush();
			this.shell.inputReader().readLine();
		}
	}

	@Override
	public void close() {
		this.runners.forEach((runner) -> runner.process.destroyForcibly());
		this.shell.destroy();
	}

	/**
	 * A process that takes turns.
	 */
	static final class Runner {

		private final ProcessHandle process;

		private final CompletableFuture<?> done;

		private long nanos;

		private Runner(ProcessHandle process, CompletableFuture<?> done) {
			this.process = process;
			this.done = done;
		}

		/**
		 * Return how long its turns have lasted in all.
		 */
		double seconds() {
			return this.nanos / 1e9;
		}

	}

}
