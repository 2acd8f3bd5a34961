package dev.graceful.web;

import java.time.Duration;

import org.jspecify.annotations.Nullable;

import dev.graceful.InFlightTracker;
import dev.graceful.ShutdownContext;
import dev.graceful.ShutdownPhase;
import dev.graceful.ShutdownTask;
import dev.graceful.engine.ShutdownEngine;
import dev.graceful.engine.ShutdownListener;
import dev.graceful.engine.Stage;
import dev.graceful.inflight.InFlightRegistry;
import dev.graceful.inflight.WorkKind;
import dev.graceful.traffic.TrafficMonitor;
import dev.graceful.web.server.ConnectionDrain;
import dev.graceful.web.stream.EventStreams;

/**
 * Decides for each HTTP request whether it is served, and counts those that are.
 */
public final class RequestGate {

	/**
	 * The header that identifies a request in the list of work in flight.
	 */
	public static final String REQUEST_ID = "X-Request-Id";

	/**
	 * The value of {@code Retry-After} in a refusal. Another instance can answer at once.
	 */
	public static final String RETRY_AFTER_SECONDS = "1";

	/**
	 * The body of a refusal.
	 */
	public static final String REFUSAL = "The server is shutting down. The request was not processed and can be retried.\n";

	private final ShutdownEngine engine;

	private final TrafficMonitor monitor;

	private final WorkKind requests;

	private final EventStreams streams;

	private final ActuatorRoutes actuator = new ActuatorRoutes();

	public RequestGate(ShutdownEngine engine, TrafficMonitor monitor, InFlightRegistry registry,
			ConnectionDrain connections, EventStreams streams) {
		this.engine = engine;
		this.monitor = monitor;
		this.requests = registry.kind("http");
		this.streams = streams;
		engine.addListener(new ShutdownListener() {

			@Override
			public void phaseStarted(ShutdownPhase phase, Duration budget) {
				if (phase == ShutdownPhase.REQUESTS) {
					RequestGate.this.requests.refuseNew();
				}
			}

		});
		engine.register(ShutdownTask.named("graceful.requests")
			.phase(ShutdownPhase.REQUESTS)
			.run((context) -> drain(context, connections)), Stage.MAIN);
	}

	private void drain(ShutdownContext context, ConnectionDrain connections) throws InterruptedException {
		// First, so that the client of an ended stream cannot come back on its
		// connection.
		Runnable cutConnections = connections.retire();
		this.streams.endWithin(context.getTimeLeft());
		try {
			this.requests.drain(context);
		}
		catch (InterruptedException ex) {
			cutConnections.run();
			throw ex;
		}
	}

	/**
	 * Return the requests that are always served, and not counted.
	 */
	public ActuatorRoutes actuator() {
		return this.actuator;
	}

	public EventStreams streams() {
		return this.streams;
	}

	/**
	 * Let an ordinary request in.
	 * @param method its method
	 * @param path its raw path, without the query
	 * @param id its {@link #REQUEST_ID} header
	 * @return a ticket to close when the response is complete, or {@code null} if the
	 * request must be refused
	 */
	public InFlightTracker.@Nullable Ticket enter(String method, String path, @Nullable String id) {
		this.monitor.requestArrived();
		// Path parameters can hold a session id.
		int parameters = path.indexOf(';');
		InFlightTracker.Ticket ticket = this.requests.admit(method,
				(parameters < 0) ? path : path.substring(0, parameters), id);
		if (ticket == null) {
			this.monitor.requestRejected();
		}
		return ticket;
	}

	/**
	 * Return whether clients should be asked to drop their connections.
	 */
	public boolean isShedding() {
		return this.engine.state().isOutOfRotation();
	}

	/**
	 * Return whether a response may say {@code Connection: close}. That is illegal on
	 * HTTP/2, and would break the handshake of an upgrade.
	 * @param protocol the request's protocol
	 * @param upgrade its {@code Upgrade} header
	 */
	public static boolean canShed(String protocol, @Nullable String upgrade) {
		// The JDK's client and Apache's offer these with every request. If the request
		// has got here on HTTP/1, the server has declined.
		return protocol.startsWith("HTTP/1.")
				&& (upgrade == null || upgrade.equals("h2c") || upgrade.startsWith("TLS/"));
	}

}
