package dev.graceful.process;

import java.util.Set;

import org.jspecify.annotations.Nullable;

import dev.graceful.report.ReportFiles;

/**
 * How an application wants its process to end.
 *
 * @param signals the signals that begin a shutdown
 * @param forceOnFirstSignal whether the first signal already forces the exit
 * @param exitCodes the exit codes
 * @param files where the report goes
 * @param platform where it runs, if that is known
 */
public record ProcessSettings(Set<String> signals, boolean forceOnFirstSignal, ExitCodes exitCodes, ReportFiles files,
		@Nullable Platform platform) {

	boolean isFromAPerson(String signal) {
		return "SIGINT".equals(signal) && (this.platform == null || !this.platform.stopsWithSigint());
	}

	boolean forcesWhenRepeated(String signal) {
		return !"SIGTERM".equals(signal) || this.platform == null || !this.platform.repeatsSigterm();
	}
}
