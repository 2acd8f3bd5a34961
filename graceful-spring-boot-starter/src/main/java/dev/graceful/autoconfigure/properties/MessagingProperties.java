package dev.graceful.autoconfigure.properties;

/**
 * Kafka, RabbitMQ and JMS listeners.
 */
public final class MessagingProperties {

	/**
	 * When listeners and other sources stop taking work: once the requests in flight have
	 * finished, or as soon as the shutdown is announced.
	 */
	private StopAt stopAt = StopAt.REQUESTS;

	public StopAt getStopAt() {
		return this.stopAt;
	}

	public void setStopAt(StopAt stopAt) {
		this.stopAt = stopAt;
	}

	public boolean stopsAtAnnounce() {
		return this.stopAt == StopAt.ANNOUNCE;
	}

	/**
	 * When sources stop.
	 */
	public enum StopAt {

		/**
		 * As soon as the shutdown begins.
		 */
		ANNOUNCE,

		/**
		 * When the requests in flight have finished.
		 */
		REQUESTS

	}

}
