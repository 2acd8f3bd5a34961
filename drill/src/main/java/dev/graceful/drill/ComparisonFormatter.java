package dev.graceful.drill;

import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.Function;

/**
 * Sets the runs without and with the starter side by side.
 */
final class ComparisonFormatter {

	static final String WITHOUT = "Without the starter";

	static final String WITH = "With the starter";

	private final List<String> lines = new ArrayList<>();

	private final RolloutResult baseline;

	private final RolloutResult result;

	ComparisonFormatter(RolloutResult baseline, RolloutResult result) {
		this.baseline = baseline;
		this.result = result;
	}

	List<String> format() {
		add("", WITHOUT, WITH);
		row("Verdict", (run) -> run.passed() ? "passed" : "failed");
		row("Requests a second", (run) -> SummaryFormatter.count(run.measuredRate()));
		row("Served", (run) -> SummaryFormatter.count(run.requests().served()));
		row("Lost", (run) -> SummaryFormatter.count(run.requests().lost()));
		Set<String> causes = new TreeSet<>(this.baseline.requests().lostBy().keySet());
		causes.addAll(this.result.requests().lostBy().keySet());
		causes.forEach((cause) -> row("  " + cause,
				(run) -> SummaryFormatter.count(run.requests().lostBy().getOrDefault(cause, 0L))));
		row("Exit", (run) -> SummaryFormatter.exit(run.exit()));
		row("Probes watched", (run) -> run.probes().isEmpty() ? "none" : String.join(", ", run.probes().keySet()));
		row("Ready after", (run) -> SummaryFormatter.time(run.startup().readyMillis())
				+ (run.startup().readyBy().equals("probe") ? "" : " (no probe)"));
		if (this.result.arrival() != null) {
			arrivalRow("First " + Arrival.FIRST_SECONDS + " s",
					(arrival) -> SummaryFormatter.latencies(arrival.first()));
			arrivalRow("Steady", (arrival) -> SummaryFormatter.latencies(arrival.steady()));
			arrivalRow("First p99 / steady p99", (arrival) -> SummaryFormatter.figure(arrival.p99Ratio()));
			arrivalRow("Lost on arrival", (arrival) -> SummaryFormatter.count(arrival.lost()));
		}
		return this.lines;
	}

	private void arrivalRow(String label, Function<Arrival, String> cell) {
		row(label, (run) -> cell.apply(Objects.requireNonNull(run.arrival())));
	}

	private void row(String label, Function<RolloutResult, String> cell) {
		add(label, cell.apply(this.baseline), cell.apply(this.result));
	}

	private void add(String label, String without, String with) {
		this.lines.add(String.format("  %-22s %27s %27s", label, without, with));
	}

}
