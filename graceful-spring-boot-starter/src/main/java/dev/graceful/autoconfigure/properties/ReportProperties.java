package dev.graceful.autoconfigure.properties;

import org.jspecify.annotations.Nullable;

/**
 * Where the report is written.
 */
public final class ReportProperties {

	/**
	 * File to write the report to as JSON.
	 */
	private @Nullable String file;

	/**
	 * File to write a summary to on Kubernetes: the container's terminationMessagePath.
	 * Empty for none.
	 */
	private String terminationLog = "/dev/termination-log";

	public @Nullable String getFile() {
		return this.file;
	}

	public void setFile(@Nullable String file) {
		this.file = file;
	}

	public String getTerminationLog() {
		return this.terminationLog;
	}

	public void setTerminationLog(String terminationLog) {
		this.terminationLog = terminationLog;
	}

}
