package dev.graceful.autoconfigure.properties;

import org.jspecify.annotations.Nullable;

/**
 * The connections of the embedded web server.
 */
public final class ConnectionProperties {

	/**
	 * Most connections that each port has open at a time. Further clients wait in the
	 * backlog. By default, or with -1, there is no limit but the server's own.
	 */
	private @Nullable Integer limit;

	/**
	 * Whether Tomcat or Jetty listens on the socket that systemd passes as standard
	 * input, and stops accepting as soon as a shutdown begins.
	 */
	private boolean socketActivation;

	public @Nullable Integer getLimit() {
		return this.limit;
	}

	public void setLimit(@Nullable Integer limit) {
		this.limit = limit;
	}

	public boolean isSocketActivation() {
		return this.socketActivation;
	}

	public void setSocketActivation(boolean socketActivation) {
		this.socketActivation = socketActivation;
	}

}
