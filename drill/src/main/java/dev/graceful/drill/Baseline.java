package dev.graceful.drill;

import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;

/**
 * Switches the starter off for a comparison, and refuses one in which the two runs do not
 * differ in it.
 */
final class Baseline {

	/** As an argument, a system property or a variable, also inside {@code sh -c}. */
	private static final Pattern SWITCH = Pattern
		.compile("(?i)(?<=^|--|-D|[\\s'\"=,])(graceful[._]enabled=)(true|on|yes|1)\\b");

	private Baseline() {
	}

	/**
	 * The variable passes through start scripts, but the command's own word outranks it.
	 */
	static RolloutPlan of(RolloutPlan plan) {
		Map<String, String> environment = new HashMap<>(plan.environment());
		environment.put("GRACEFUL_ENABLED", "false");
		return plan.startedBy(
				plan.command().stream().map((word) -> SWITCH.matcher(word).replaceAll("$1false")).toList(),
				environment);
	}

	static void requireStarter(RolloutResult result, Path log) {
		if (result.starterSeenIn().isEmpty()) {
			throw new RolloutException("Nothing to compare: the starter was not active in the run that should have it. "
					+ "There was no shutdown report, no phase in the output and no DRAINING probe. "
					+ ((result.exit().orphans() > 0) ? Advice.EXEC
							: "Add graceful-spring-boot-starter to the application, and check that nothing sets "
									+ "graceful.enabled=false.")
					+ "\nThat run: " + result.verdict() + "\nIts output is in " + log);
		}
	}

	static void requireNoStarter(RolloutResult baseline, RolloutResult withStarter, Path log) {
		// An application may say DRAINING by itself, so that counts only if it is all
		// there is.
		boolean probeCounts = withStarter.starterSeenIn().equals(List.of(StarterTrace.PROBE));
		for (StarterTrace trace : baseline.starterSeenIn()) {
			if (trace != StarterTrace.PROBE || probeCounts) {
				throw new RolloutException("Nothing to compare: the starter was active in the baseline, where "
						+ trace.describe() + ". The drill sets GRACEFUL_ENABLED=false, and that was overridden or did "
						+ "not arrive. Take graceful.enabled out of the start script, JAVA_TOOL_OPTIONS and "
						+ "SPRING_APPLICATION_JSON, or end the command with --graceful.enabled=true, which the drill "
						+ "turns to false for the baseline.\nIts output is in " + log);
			}
		}
	}

}
