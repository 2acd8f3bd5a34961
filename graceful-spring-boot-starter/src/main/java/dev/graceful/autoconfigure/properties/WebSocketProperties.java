package dev.graceful.autoconfigure.properties;

import java.time.Duration;
import java.time.temporal.ChronoUnit;

import org.springframework.boot.convert.DurationUnit;

/**
 * WebSockets.
 */
public final class WebSocketProperties {

	/**
	 * Longest time over which the closing of WebSockets is spread. A bare number means
	 * seconds.
	 */
	@DurationUnit(ChronoUnit.SECONDS)
	private Duration closeWindow = Duration.ofSeconds(1);

	public Duration getCloseWindow() {
		return this.closeWindow;
	}

	public void setCloseWindow(Duration closeWindow) {
		this.closeWindow = closeWindow;
	}

}
