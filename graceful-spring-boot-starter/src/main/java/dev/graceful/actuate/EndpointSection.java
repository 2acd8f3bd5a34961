package dev.graceful.actuate;

import org.jspecify.annotations.Nullable;

/**
 * A member of what {@link GracefulEndpoint} shows.
 */
public interface EndpointSection {

	String name();

	/**
	 * Return maps, lists, strings and numbers, without blocking.
	 * @return {@code null} to be left out
	 */
	@Nullable Object describe();

}
