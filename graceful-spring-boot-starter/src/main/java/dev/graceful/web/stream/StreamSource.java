package dev.graceful.web.stream;

import org.jspecify.annotations.Nullable;

/**
 * What produces an asynchronous response, and can be made to stop.
 */
public interface StreamSource {

	/**
	 * The attribute that holds the source of a servlet request.
	 */
	String ATTRIBUTE = StreamSource.class.getName();

	/**
	 * Return the content type, as far as it is known yet. Called from another thread.
	 */
	@Nullable String contentType();

	/**
	 * Complete the response. May block.
	 */
	void end();

	/**
	 * Return whether {@link #end()} itself never splits an event. Otherwise only the
	 * bytes can tell when to call it.
	 */
	default boolean endsBetweenEvents() {
		return false;
	}

}
