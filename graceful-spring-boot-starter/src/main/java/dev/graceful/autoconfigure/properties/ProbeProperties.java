package dev.graceful.autoconfigure.properties;

/**
 * The health probes.
 */
public final class ProbeProperties {

	/**
	 * Whether the liveness probe answers 503 while draining. Kubernetes may then kill the
	 * container in mid-drain.
	 */
	private boolean failLiveness;

	public boolean isFailLiveness() {
		return this.failLiveness;
	}

	public void setFailLiveness(boolean failLiveness) {
		this.failLiveness = failLiveness;
	}

}
