package dev.graceful.actuate;

/**
 * A member of what {@link GracefulEndpoint} shows.
 */
public interface EndpointSection {

	String name();

	/**
	 * Return maps, lists, strings and numbers, without blocking.
	 */
	Object describe();

}
