package dev.graceful.drill;

import java.io.IOException;
import java.io.PrintWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.function.Consumer;

import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;
import tools.jackson.databind.json.JsonMapper;

/**
 * The options that say what to print and which files to write.
 */
final class OutputOptions {

	private static final Path STANDARD_OUTPUT = Path.of("-");

	@Option(names = "--json", paramLabel = "FILE", description = "Write the result as JSON; - is standard output.")
	private @Nullable Path json;

	@Option(names = "--svg", paramLabel = "FILE", description = "Draw traffic, probes and phases on a timeline.")
	private @Nullable Path svg;

	@Option(names = "--acknowledged", paramLabel = "FILE",
			description = "List the {id} of every request that was answered with 2xx, one a line.")
	private @Nullable Path acknowledged;

	@Option(names = "--log", paramLabel = "FILE", description = "Keep the application's output. Without this it "
			+ "goes to a temporary file, which is kept only if the drill does not pass.")
	private @Nullable Path log;

	@Option(names = "--quiet", description = "Print no progress.")
	private boolean quiet;

	@Option(names = { "-h", "--help" }, usageHelp = true, description = "Show this help.")
	private boolean help;

	/**
	 * Empty the files before the run, so that a bad path costs no rollout and an old
	 * result is never taken for the new one.
	 */
	void prepareFiles() {
		prepare("--json", STANDARD_OUTPUT.equals(this.json) ? null : this.json);
		prepare("--svg", this.svg);
		prepare("--acknowledged", this.acknowledged);
		prepare("--log", this.log);
	}

	private static void prepare(String option, @Nullable Path file) {
		if (file == null) {
			return;
		}
		BadOptionException.unless(!STANDARD_OUTPUT.equals(file), option + " needs a file name.");
		try {
			Path directory = file.getParent();
			if (directory != null && !Files.isDirectory(directory)) {
				Files.createDirectories(directory);
			}
			Files.writeString(file, "");
		}
		catch (IOException ex) {
			throw new BadOptionException(option + " must be a file that can be written: " + ex);
		}
	}

	Path openLog() throws IOException {
		return (this.log != null) ? this.log : Files.createTempFile("drill-", ".log");
	}

	Consumer<String> progress(PrintWriter err) {
		return (line) -> {
			if (!this.quiet) {
				err.println(line);
			}
		};
	}

	void write(RolloutResult result, TrafficLog traffic, Path log, PrintWriter out, PrintWriter err)
			throws IOException {
		PrintWriter summary = STANDARD_OUTPUT.equals(this.json) ? err : out;
		SummaryFormatter.format(result).forEach(summary::println);
		if (!result.passed()) {
			summary.println("The application's output is in " + log);
		}
		else if (this.log == null) {
			Files.deleteIfExists(log);
		}
		if (this.json != null) {
			String text = JsonMapper.shared().writerWithDefaultPrettyPrinter().writeValueAsString(result);
			if (STANDARD_OUTPUT.equals(this.json)) {
				out.println(text);
			}
			else {
				Files.writeString(this.json, text + "\n");
			}
		}
		if (this.svg != null) {
			Files.writeString(this.svg, Picture.of(result));
		}
		if (this.acknowledged != null) {
			Files.write(this.acknowledged, traffic.acknowledged());
		}
	}

}
