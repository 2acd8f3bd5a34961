package dev.graceful.report;

import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.function.BiConsumer;
import java.util.stream.Collectors;

import dev.graceful.ShutdownReport;
import dev.graceful.ShutdownReport.Status;
import dev.graceful.engine.Leftovers;
import dev.graceful.engine.Text;

/**
 * Writes a report for people.
 */
public final class ReportText {

	private static final int MOST_QUIET_ROWS = 25;

	private static final int MOST_FRAMES = 40;

	private ReportText() {
	}

	/**
	 * Write the closing table, followed by everything that went wrong.
	 */
	public static String table(ShutdownReport report) {
		List<String[]> rows = new ArrayList<>();
		for (ShutdownReport.Phase phase : report.phases()) {
			rows.add(row(phase.phase().name(), phase.status(), phase.duration()));
			int quiet = 0;
			for (ShutdownReport.Task task : phase.tasks()) {
				if (isTrouble(task) || ++quiet <= MOST_QUIET_ROWS) {
					rows.add(row("  " + Text.line(task.name(), 100), task.status(), task.duration()));
				}
			}
			if (quiet > MOST_QUIET_ROWS) {
				rows.add(new String[] { "  and %d more".formatted(quiet - MOST_QUIET_ROWS), "", "" });
			}
		}
		int width = rows.stream().mapToInt((row) -> row[0].length()).max().orElse(1);
		List<String> lines = new ArrayList<>();
		rows.forEach((row) -> lines.add(String.format("%-" + width + "s  %-9s %7s", (Object[]) row).stripTrailing()));
		lines.addAll(problems(report, MOST_FRAMES));
		return join("Shutdown report: " + headline(report), lines);
	}

	/**
	 * Write the outcome and what went wrong, with the given number of frames per stack.
	 */
	public static String summary(ShutdownReport report, int frames) {
		return join("Shutdown " + headline(report), problems(report, frames));
	}

	/**
	 * Say in one sentence whether anything was left.
	 */
	public static String closingLine(ShutdownReport report, Leftovers leftovers) {
		List<String> left = new ArrayList<>();
		BiConsumer<Long, String> count = (number, what) -> {
			if (number > 0) {
				left.add(what + ": " + number);
			}
		};
		count.accept(pieces(report.abandoned()), "work abandoned");
		count.accept(pieces(leftovers.dropped()), "work dropped");
		count.accept(leftovers.rejectedRequests(), "requests turned away");
		count.accept((long) report.stuck().size(), "threads still busy");
		count.accept((long) report.warnings().size(), "warnings");
		if (report.outcome() != ShutdownReport.Outcome.CLEAN) {
			left.add(0, report.outcome().name());
		}
		return "Stopped in " + Text.of(report.duration())
				+ (left.isEmpty() ? ", and nothing was left" : " (" + String.join(", ", left) + ")");
	}

	private static long pieces(List<ShutdownReport.Abandoned> work) {
		long pieces = 0;
		for (ShutdownReport.Abandoned kind : work) {
			pieces += kind.count();
		}
		return pieces;
	}

	private static String headline(ShutdownReport report) {
		return "%s after %s of %s (%s)".formatted(report.outcome(), Text.of(report.duration()),
				Text.of(report.timeout()), report.reason());
	}

	private static String[] row(String name, Status status, Duration duration) {
		return new String[] { name, status.name(), (status != Status.PENDING) ? Text.of(duration) : "" };
	}

	private static boolean isTrouble(ShutdownReport.Task task) {
		return task.status().isFailure() || task.status() == Status.RUNNING;
	}

	private static List<String> problems(ShutdownReport report, int frames) {
		List<String> lines = new ArrayList<>();
		if (report.failure() != null) {
			lines.add("Failure: " + Text.of(report.failure()));
		}
		for (ShutdownReport.Abandoned work : report.abandoned()) {
			lines.add("Abandoned: %d of kind %s %s".formatted(work.count(), work.kind(), work.oldest()));
		}
		for (ShutdownReport.Stuck stuck : report.stuck()) {
			lines.add(Text.line("Stuck: %s (thread '%s')".formatted(stuck.culprit(), stuck.thread()), 500));
			addFrames(stuck.stack(), frames, lines);
		}
		report.phases()
			.stream()
			.flatMap((phase) -> phase.tasks().stream())
			.filter(ReportText::isTrouble)
			.forEach((task) -> {
				lines.add(describe(task));
				addFrames(task.stack(), frames, lines);
			});
		report.warnings().forEach((warning) -> lines.add("Warning: " + Text.line(warning, 1000)));
		return lines;
	}

	static String describe(ShutdownReport.Task task) {
		String what = (task.error() != null) ? "threw " + Text.of(task.error())
				: ((task.status() == Status.RUNNING) ? "was still running after " : "timed out after ")
						+ Text.of(task.duration());
		return "Task '%s' in %s %s".formatted(Text.line(task.name(), 100), task.phase(), what);
	}

	private static void addFrames(List<StackTraceElement> stack, int frames, List<String> lines) {
		stack.stream().limit(frames).forEach((frame) -> lines.add("    at " + frame));
	}

	private static String join(String first, List<String> lines) {
		return lines.stream()
			.map((line) -> System.lineSeparator() + "  " + line)
			.collect(Collectors.joining("", first, ""));
	}

}
