package dev.graceful.benchmarks;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import java.util.function.IntUnaryOperator;
import java.util.stream.IntStream;

import org.jspecify.annotations.Nullable;

import org.springframework.util.Assert;

import dev.graceful.testing.HttpConnection;

/**
 * Requests on a fixed schedule, each timed from when it was due. The ports get them in
 * turns.
 */
final class PacedLoad {

	private static final int CLIENTS = 8;

	private static final long TURN = TimeUnit.MILLISECONDS.toNanos(50);

	private PacedLoad() {
	}

	/**
	 * Return the 99th percentile for each port, in microseconds.
	 */
	static List<Double> p99(List<Integer> ports, double rate, int seconds) {
		long interval = (long) (1e9 / rate);
		long[] latencies = new long[(int) (rate * seconds)];
		IntUnaryOperator portOf = (request) -> (int) (request * interval / TURN % ports.size());
		long start = System.nanoTime() + TURN;
		CompletableFuture.allOf(IntStream.range(0, CLIENTS).mapToObj((number) -> CompletableFuture.runAsync(() -> {
			List<Client> clients = ports.stream().map(Client::new).toList();
			for (int request = number; request < latencies.length; request += CLIENTS) {
				long due = start + request * interval;
				while (System.nanoTime() < due) {
					LockSupport.parkNanos(due - System.nanoTime());
				}
				clients.get(portOf.applyAsInt(request)).get();
				latencies[request] = System.nanoTime() - due;
			}
			clients.forEach(Client::close);
		}, (client) -> new Thread(client).start())).toArray(CompletableFuture[]::new)).join();
		return IntStream.range(0, ports.size()).mapToObj((port) -> {
			long[] sorted = IntStream.range(0, latencies.length)
				.filter((request) -> portOf.applyAsInt(request) == port)
				.mapToLong((request) -> latencies[request])
				.sorted()
				.toArray();
			return sorted[(int) (sorted.length * 0.99)] / 1e3;
		}).toList();
	}

	private static final class Client {

		private final int port;

		private @Nullable HttpConnection connection;

		private Client(int port) {
			this.port = port;
		}

		void get() {
			try {
				this.connection = (this.connection != null) ? this.connection : new HttpConnection(this.port);
				HttpConnection.Response response = this.connection.send("GET", "/", "").receive();
				Assert.state(response.status() == 200, response::toString);
				if ("close".equals(response.headers().get("Connection"))) {
					close();
				}
			}
			catch (IOException ex) {
				throw new UncheckedIOException(ex);
			}
		}

		void close() {
			try {
				if (this.connection != null) {
					this.connection.close();
					this.connection = null;
				}
			}
			catch (IOException ex) {
				throw new UncheckedIOException(ex);
			}
		}

	}

}
