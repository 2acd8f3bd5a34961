package dev.graceful.drill;

import java.io.IOException;
import java.io.PrintWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;

import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;
import tools.jackson.core.json.JsonWriteFeature;
import tools.jackson.databind.json.JsonMapper;
import tools.jackson.databind.node.ObjectNode;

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
	void prepareFiles(boolean compare) {
		prepare("--json", STANDARD_OUTPUT.equals(this.json) ? null : this.json);
		prepare("--svg", this.svg);
		prepare("--acknowledged", this.acknowledged);
		prepare("--log", this.log);
		if (compare && this.acknowledged != null) {
			prepare("--acknowledged", forBaseline(this.acknowledged));
		}
		if (compare && this.log != null) {
			prepare("--log", forBaseline(this.log));
		}
	}

	/** Not a pipe or a device, such as {@code /dev/stderr}, whatever that leads to. */
	static boolean isOrdinaryFile(Path file) {
		return Files.isRegularFile(file) && !file.toAbsolutePath().toString().matches("/dev/(fd/)?[^/]+");
	}

	/** {@code app.log} gives {@code app.baseline.log}. */
	private static Path forBaseline(Path file) {
		return isOrdinaryFile(file) ? file.resolveSibling(
				String.valueOf(file.getFileName()).replaceFirst("(?<=.)(\\.[^.]*)?$", ".baseline$1")) : file;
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

	Path openBaselineLog() throws IOException {
		return (this.log != null) ? forBaseline(this.log) : openLog();
	}

	Consumer<String> progress(PrintWriter err) {
		return (line) -> {
			if (!this.quiet) {
				err.println(line);
			}
		};
	}

	void write(Run run, @Nullable Run baselineRun, PrintWriter out, PrintWriter err) throws IOException {
		RolloutResult result = run.result();
		RolloutResult baseline = (baselineRun != null) ? baselineRun.result() : null;
		Advice advice = Advice.of(result, baseline);
		print(run, baseline, advice, STANDARD_OUTPUT.equals(this.json) ? err : out);
		if (this.log == null && result.passed()) {
			Files.deleteIfExists(run.log());
		}
		if (this.log == null && baselineRun != null) {
			Files.deleteIfExists(baselineRun.log());
		}
		if (STANDARD_OUTPUT.equals(this.json)) {
			out.println(toJson(result, baseline, advice));
		}
		else if (this.json != null) {
			Files.writeString(this.json, toJson(result, baseline, advice) + "\n");
		}
		if (this.svg != null) {
			Files.writeString(this.svg, Picture.of(result, baseline));
		}
		if (this.acknowledged != null) {
			Files.write(this.acknowledged, run.traffic().acknowledged());
			if (baselineRun != null) {
				Files.write(forBaseline(this.acknowledged), baselineRun.traffic().acknowledged());
			}
		}
	}

	private static void print(Run run, @Nullable RolloutResult baseline, Advice advice, PrintWriter summary) {
		List<String> lines = new ArrayList<>(SummaryFormatter.format(run.result()));
		if (!run.result().passed()) {
			lines.add("The application's output is in " + run.log());
		}
		if (baseline != null) {
			lines.add("");
			lines.addAll(new ComparisonFormatter(baseline, run.result()).format());
		}
		lines.add("");
		lines.addAll(SummaryFormatter.format(advice));
		// Names from the application must not steer the terminal.
		lines.forEach((line) -> summary.println(line.replaceAll("\\p{Cc}", " ")));
	}

	/**
	 * The baseline is a member, so that a script reads a comparison as it reads one run.
	 */
	private static String toJson(RolloutResult result, @Nullable RolloutResult baseline, Advice advice) {
		ObjectNode json = JsonMapper.shared().valueToTree(result);
		json.putPOJO("advice", advice).putPOJO("baseline", baseline);
		return JsonMapper.shared()
			.writerWithDefaultPrettyPrinter()
			.with(JsonWriteFeature.ESCAPE_NON_ASCII)
			.writeValueAsString(json);
	}

}
