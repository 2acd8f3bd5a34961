package dev.graceful.autoconfigure.properties;

/**
 * The exit codes.
 */
public final class ExitCodeProperties {

	/**
	 * Exit code when everything finished.
	 */
	private int clean = 0;

	/**
	 * Exit code when a task failed or the application aborted.
	 */
	private int failed = 1;

	/**
	 * Exit code when something timed out or work was abandoned.
	 */
	private int timedOut = 124;

	/**
	 * Exit code when a signal forced the exit.
	 */
	private int forced = 130;

	/**
	 * Whether a shutdown by signal exits with 128 plus the signal's number, which is 143
	 * for SIGTERM.
	 */
	private boolean useJvmDefault;

	public int getClean() {
		return this.clean;
	}

	public void setClean(int clean) {
		this.clean = clean;
	}

	public int getFailed() {
		return this.failed;
	}

	public void setFailed(int failed) {
		this.failed = failed;
	}

	public int getTimedOut() {
		return this.timedOut;
	}

	public void setTimedOut(int timedOut) {
		this.timedOut = timedOut;
	}

	public int getForced() {
		return this.forced;
	}

	public void setForced(int forced) {
		this.forced = forced;
	}

	public boolean isUseJvmDefault() {
		return this.useJvmDefault;
	}

	public void setUseJvmDefault(boolean useJvmDefault) {
		this.useJvmDefault = useJvmDefault;
	}

}
