package dev.graceful.warmup;

/**
 * A call has failed for a reason that its message tells in full.
 */
@SuppressWarnings("serial")
public final class WarmupException extends Exception {

	public WarmupException(String message) {
		super(message, null, false, false);
	}

}
