package dev.graceful.web;

import org.jspecify.annotations.Nullable;

import dev.graceful.InFlightTracker;
import dev.graceful.web.server.TrackedConnection;
import dev.graceful.web.stream.EventCutter;
import dev.graceful.web.stream.StreamSource;

/**
 * One request and its response, as a server's adapter sees them from below the
 * application, which is handed nothing of ours.
 */
public abstract class Exchange {

	private final @Nullable RequestGate gate;

	private final @Nullable TrackedConnection connection;

	private String method = "";

	private String path = "";

	private InFlightTracker.@Nullable Ticket ticket;

	private volatile @Nullable EventCutter cutter;

	private boolean committed;

	private boolean askedToEnd;

	private boolean ended;

	/**
	 * Begin a request.
	 * @param gate its gate, or {@code null} on a management server
	 * @param connection a connection that is to be told of its beginning and end
	 */
	protected Exchange(@Nullable RequestGate gate, @Nullable TrackedConnection connection) {
		this.gate = gate;
		this.connection = connection;
		if (connection != null) {
			connection.requestBegan();
		}
	}

	/**
	 * Find what produces the response, if it is asynchronous. Called from another thread,
	 * and never after {@link #end()}.
	 */
	protected abstract @Nullable StreamSource findSource();

	/**
	 * Decide whether the request is served, and count it if so.
	 * @param method its method
	 * @param path its raw path, without the query
	 * @param id its {@link RequestGate#REQUEST_ID} header
	 */
	public final boolean admit(String method, String path, @Nullable String id) {
		if (this.gate == null || this.gate.isActuators(method, path)) {
			return true;
		}
		this.method = method;
		this.path = path;
		this.ticket = this.gate.enter(method, path, id, this);
		return this.ticket != null;
	}

	/**
	 * Return whether an HTTP/1 response with this status should ask its client to drop
	 * the connection. That would break the handshake of an upgrade.
	 */
	public final boolean shouldShed(int status) {
		return this.gate != null && this.gate.isShedding() && status >= 200;
	}

	/**
	 * Take note that the body is about to begin. Only the first call counts.
	 * @param contentType its type, or {@code null} if it has a fixed length or an
	 * encoding
	 */
	public final synchronized void bodyBegins(@Nullable String contentType) {
		if (!this.committed) {
			this.committed = true;
			EventCutter cutter = (this.ticket != null) ? EventCutter.of(contentType) : null;
			if (cutter != null && this.askedToEnd) {
				cutter.endSoon();
			}
			this.cutter = cutter;
		}
	}

	/**
	 * Return what the bytes of the body must pass, if it is a stream of events.
	 */
	public final @Nullable EventCutter cutter() {
		return this.cutter;
	}

	/**
	 * Take note that the request is over, however it ended. Only the first call counts.
	 */
	public final void end() {
		synchronized (this) {
			if (this.ended) {
				return;
			}
			this.ended = true;
		}
		if (this.ticket != null) {
			this.ticket.close();
		}
		if (this.connection != null) {
			this.connection.requestEnded();
		}
	}

	/**
	 * End a request that can deliver nothing any more, though the server may never
	 * complete it.
	 */
	protected final void writeOff() {
		if (this.gate != null) {
			this.gate.findings().writeOffRequest();
		}
		end();
	}

	public final synchronized boolean hasEnded() {
		return this.ended;
	}

	final String method() {
		return this.method;
	}

	final String path() {
		return this.path;
	}

	// Under the lock, because a server reuses its objects for the next request.
	protected final synchronized @Nullable StreamSource source() {
		return this.ended ? null : findSource();
	}

	final boolean isSilent() {
		EventCutter cutter = this.cutter;
		return cutter == null || cutter.isUnused();
	}

	/**
	 * Let no event begin that would not be whole.
	 * @return whether the response can be completed now
	 */
	final synchronized boolean endSoon() {
		this.askedToEnd = true;
		EventCutter cutter = this.cutter;
		return !this.committed || (cutter != null && cutter.endSoon());
	}

}
