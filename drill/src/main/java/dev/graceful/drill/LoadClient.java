package dev.graceful.drill;

import java.io.IOException;
import java.util.UUID;
import java.util.function.BooleanSupplier;

import org.jspecify.annotations.Nullable;

/**
 * One client behind the load balancer. It uses its connection for as long as the server
 * allows, and never sends a request twice.
 */
final class LoadClient {

	private final RequestTemplate request;

	private final boolean keepAlive;

	private final BooleanSupplier routedHere;

	private final TrafficLog log;

	private volatile @Nullable HttpConnection connection;

	LoadClient(RequestTemplate request, boolean keepAlive, BooleanSupplier routedHere, TrafficLog log) {
		this.request = request;
		this.keepAlive = keepAlive;
		this.routedHere = routedHere;
		this.log = log;
	}

	/** One in ten reconnects each time, so new connections keep arriving. */
	static boolean keepsAlive(int index) {
		return index % 10 != 1;
	}

	void send() {
		long start = System.nanoTime();
		HttpConnection current = connect(start);
		if (current != null) {
			exchange(current, start);
		}
	}

	/** A connection for the next request. Without one, the request's fate is logged. */
	@Nullable HttpConnection connect(long start) {
		HttpConnection current = this.connection;
		if (current != null && current.isUsable()) {
			return current;
		}
		disconnect();
		if (!this.routedHere.getAsBoolean()) {
			this.log.elsewhere(start);
			return null;
		}
		current = new HttpConnection();
		this.connection = current;
		try {
			current.connect(this.request.address(), 0);
			return current;
		}
		catch (IOException ex) {
			this.log.lost(start, "connection refused");
			disconnect();
			return null;
		}
	}

	/** Send the request, and say whether it was served. */
	boolean exchange(HttpConnection current, long start) {
		String id = UUID.randomUUID().toString();
		boolean served = false;
		try {
			HttpConnection.Response response = current.exchange(this.request.create(id));
			served = response.isSuccess();
			if (served) {
				this.log.served(start, id);
			}
			else {
				this.log.lost(start, "HTTP " + response.status());
			}
		}
		catch (IOException | RuntimeException ex) {
			// Any break must show as a loss, never as a client gone quiet.
			this.log.lost(start, "no complete response");
			disconnect();
		}
		if (!this.keepAlive) {
			disconnect();
		}
		return served;
	}

	void disconnect() {
		HttpConnection current = this.connection;
		if (current != null) {
			current.close();
		}
	}

}
