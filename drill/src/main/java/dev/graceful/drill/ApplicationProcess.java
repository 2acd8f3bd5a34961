package dev.graceful.drill;

import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.TimeUnit;

import org.jspecify.annotations.Nullable;
import tools.jackson.core.JacksonException;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.json.JsonMapper;

/**
 * The application under test, treated as a container: only its first process gets
 * SIGTERM, and whatever that started is killed when it ends, or when the drill does.
 */
final class ApplicationProcess implements AutoCloseable {

	private static final int LOG_LINES = 20;

	private static final long SEARCH_NANOS = TimeUnit.MILLISECONDS.toNanos(100);

	private final Set<ProcessHandle> descendants = ConcurrentHashMap.newKeySet();

	private final Thread hook = new Thread(this::discard, "drill-cleanup");

	private final Path log;

	private final Path directory;

	private final Process process;

	private final long started;

	private long searched;

	ApplicationProcess(List<String> command, Map<String, String> environment, Path log) throws IOException {
		if (!ProcessHandle.current().supportsNormalTermination()) {
			throw new RolloutException("This system has no SIGTERM. Run the drill on Linux, macOS or WSL.");
		}
		this.log = log;
		this.directory = Files.createTempDirectory("drill-");
		ProcessBuilder builder = new ProcessBuilder(command).redirectErrorStream(true).redirectOutput(log.toFile());
		builder.environment().putAll(environment);
		builder.environment().put("GRACEFUL_REPORT_FILE", reportFile().toString());
		// The hook comes first and waits for the start, so no moment is left uncovered.
		synchronized (this) {
			Runtime.getRuntime().addShutdownHook(this.hook);
			try {
				this.started = System.nanoTime();
				this.searched = this.started;
				this.process = builder.start();
			}
			catch (IOException ex) {
				Runtime.getRuntime().removeShutdownHook(this.hook);
				Files.delete(this.directory);
				throw new RolloutException(ex.getMessage() + ". Give an executable jar or a command on the PATH.");
			}
		}
	}

	long ageMillis() {
		return TimeUnit.NANOSECONDS.toMillis(System.nanoTime() - this.started);
	}

	/** Wait for the process to end, and say whether it has. */
	boolean awaitExit(long nanos) throws InterruptedException {
		long deadline = System.nanoTime() + nanos;
		// The search takes milliseconds, which must not delay a signal that is due.
		if (nanos >= SEARCH_NANOS) {
			noteDescendants();
		}
		return this.process.waitFor(deadline - System.nanoTime(), TimeUnit.NANOSECONDS);
	}

	/** Wait for a time during which the process has no reason to end. */
	void stayUp(long nanos, String stage) throws IOException, InterruptedException {
		// Short waits make no search of their own, and a row of them must not go without.
		if (nanos < SEARCH_NANOS && System.nanoTime() - this.searched >= SEARCH_NANOS) {
			noteDescendants();
			this.searched = System.nanoTime();
		}
		if (awaitExit(nanos)) {
			throw failure("The application exited with code " + this.process.exitValue() + " " + stage + ".");
		}
	}

	void terminate() {
		this.process.toHandle().destroy();
	}

	/** How many of the processes that the first one started are still running. */
	int countDescendants() {
		noteDescendants();
		return (int) this.descendants.stream().filter(ProcessHandle::isAlive).count();
	}

	/** Kill whatever is left, and return the first process's exit code. */
	int kill() {
		noteDescendants();
		this.process.destroyForcibly();
		this.descendants.forEach(ProcessHandle::destroyForcibly);
		return this.process.onExit().join().exitValue();
	}

	/** An orphan can no longer be found through its parent, so they are noted early. */
	private void noteDescendants() {
		this.process.descendants().forEach(this.descendants::add);
	}

	/** The starter's shutdown report, if the application wrote one. */
	@Nullable JsonNode report() {
		try {
			JsonNode report = JsonMapper.shared().readTree(reportFile());
			return report.isObject() ? report : null;
		}
		catch (JacksonException ex) {
			return null;
		}
	}

	/** An error that ends with the last of the application's output. */
	RolloutException failure(String message) throws IOException {
		List<String> lines = Files.isRegularFile(this.log)
				? new String(Files.readAllBytes(this.log), StandardCharsets.UTF_8).lines().toList() : List.of();
		if (lines.isEmpty()) {
			return new RolloutException(message);
		}
		return new RolloutException(message + "\nIts output, in " + this.log + ", ends:\n  "
				+ String.join("\n  ", lines.subList(Math.max(0, lines.size() - LOG_LINES), lines.size())));
	}

	private Path reportFile() {
		return this.directory.resolve("report.json");
	}

	private synchronized void discard() {
		kill();
		reportFile().toFile().delete();
		this.directory.toFile().delete();
	}

	@Override
	public void close() {
		discard();
		try {
			Runtime.getRuntime().removeShutdownHook(this.hook);
		}
		catch (IllegalStateException ex) {
			// The drill is being stopped, and the hook is already running.
		}
	}

}
