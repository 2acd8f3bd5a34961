package dev.graceful.autoconfigure.properties;

/**
 * Managed services.
 */
public final class ServiceProperties {

	/**
	 * Whether an application without a web server shuts down when all its services have
	 * ended. Turn it off if the application has other work, such as message listeners.
	 */
	private boolean exitWhenFinished = true;

	public boolean isExitWhenFinished() {
		return this.exitWhenFinished;
	}

	public void setExitWhenFinished(boolean exitWhenFinished) {
		this.exitWhenFinished = exitWhenFinished;
	}

}
