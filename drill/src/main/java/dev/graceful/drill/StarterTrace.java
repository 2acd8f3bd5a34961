package dev.graceful.drill;

import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;
import java.util.stream.Stream;

import org.jspecify.annotations.Nullable;
import tools.jackson.databind.JsonNode;

/**
 * A sign that the starter ran the shutdown, strongest first. Any one can be missing: the
 * report may go elsewhere, the log may be silenced, and the probes may not be watched.
 */
enum StarterTrace {

	REPORT("it wrote a shutdown report"), LOG("its phases are in the output"), PROBE("a probe said DRAINING");

	private static final Pattern LOGGED = Pattern.compile("(ANNOUNCE|TRAFFIC) begins, and may take |Shutdown report: ");

	private final String description;

	StarterTrace(String description) {
		this.description = description;
	}

	String describe() {
		return this.description;
	}

	static List<StarterTrace> find(@Nullable JsonNode report, Path log,
			Map<String, List<RolloutResult.ProbeAnswer>> probes) throws IOException {
		List<StarterTrace> traces = new ArrayList<>();
		if (report != null) {
			traces.add(REPORT);
		}
		if (OutputOptions.isOrdinaryFile(log)) {
			try (Stream<String> lines = Files.lines(log, StandardCharsets.ISO_8859_1)) {
				if (lines.anyMatch(LOGGED.asPredicate())) {
					traces.add(LOG);
				}
			}
		}
		if (probes.values().stream().flatMap(List::stream).anyMatch((answer) -> answer.health().equals("DRAINING"))) {
			traces.add(PROBE);
		}
		return traces;
	}

}
