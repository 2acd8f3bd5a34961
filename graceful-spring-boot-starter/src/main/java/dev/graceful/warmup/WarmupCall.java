package dev.graceful.warmup;

/**
 * Something that a warm-up does, once or repeatedly.
 */
public interface WarmupCall {

	/**
	 * Return what to call it in the log and the endpoint. Holds no secret.
	 */
	String name();

	boolean repeats();

	/**
	 * Do it once. Called from one thread.
	 */
	void run() throws Exception;

	/**
	 * Let go of what it holds, and end a {@link #run()} that an interrupt would not. May
	 * be called from any thread, and more than once.
	 */
	default void close() {
	}

}
