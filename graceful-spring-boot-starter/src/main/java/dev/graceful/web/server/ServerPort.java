package dev.graceful.web.server;

/**
 * One listening socket of a server.
 */
public interface ServerPort {

	int UNLIMITED = Integer.MAX_VALUE;

	/**
	 * Accept no connection while this many are open.
	 */
	void limit(int limit);

	/**
	 * Return whether its adapter has the servlet request, and so needs no filter.
	 */
	default boolean seesServletRequests() {
		return false;
	}

	/**
	 * Tell the tracker whatever the server does not announce by itself.
	 */
	default void refresh() {
	}

	/**
	 * Keep the server from waiting, when it stops, for requests that were given up.
	 */
	default void shortenWaits() {
	}

}
