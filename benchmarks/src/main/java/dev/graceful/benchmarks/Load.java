package dev.graceful.benchmarks;

import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import java.util.concurrent.TimeUnit;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * Loads some ports in turns that are far shorter than any change in the machine's speed.
 */
final class Load implements AutoCloseable {

	private static final int REQUESTS_PER_CONNECTION_AND_TURN = 8;

	private static final long PACED_TURN = TimeUnit.MILLISECONDS.toNanos(10);

	private final List<List<Client>> sides = new ArrayList<>();

	// A fixed order would let each side inherit the same neighbour's leftovers.
	private final Random random = new Random(1);

	Load(List<Integer> ports, int connections) throws IOException {
		for (int port : ports) {
			List<Client> clients = new ArrayList<>();
			for (int i = 0; i < connections; i++) {
				clients.add(new Client(port));
			}
			this.sides.add(clients);
		}
	}

	/**
	 * Load each side as fast as it answers, and return its requests a second.
	 */
	List<Double> rates(int seconds) throws IOException {
		return inTurns(seconds, (side) -> {
			long start = System.nanoTime();
			return turn(side) * 1e9 / (System.nanoTime() - start);
		});
	}

	/**
	 * Send one side a turn of requests.
	 * @return how many
	 */
	int turn(int side) throws IOException {
		for (int sent = 0; sent < REQUESTS_PER_CONNECTION_AND_TURN; sent++) {
			for (Client client : this.sides.get(side)) {
				client.send();
			}
			for (Client client : this.sides.get(side)) {
				client.receive();
			}
		}
		return REQUESTS_PER_CONNECTION_AND_TURN * this.sides.get(side).size();
	}

	/**
	 * Send requests on a fixed schedule, and return each side's p99 of a turn in
	 * microseconds. Each is timed from when it was due.
	 */
	List<Double> p99(double rate, int seconds) throws IOException {
		long interval = (long) (1e9 / rate);
		return inTurns(seconds, (side) -> {
			Client client = this.sides.get(side).get(0);
			long[] latencies = new long[(int) Math.max(1, PACED_TURN / interval)];
			long start = System.nanoTime();
			for (int request = 0; request < latencies.length; request++) {
				long due = start + request * interval;
				// A sleep would end later than a whole request takes.
				while (System.nanoTime() < due) {
					Thread.yield();
				}
				client.send();
				client.receive();
				latencies[request] = System.nanoTime() - due;
			}
			Arrays.sort(latencies);
			return latencies[(int) Math.ceil(latencies.length * 0.99) - 1] / 1e3;
		});
	}

	private List<Double> inTurns(int seconds, Turn turn) throws IOException {
		List<Samples> results = Stream.generate(Samples::new).limit(this.sides.size()).toList();
		List<Integer> order = new ArrayList<>(IntStream.range(0, this.sides.size()).boxed().toList());
		for (long end = System.nanoTime() + TimeUnit.SECONDS.toNanos(seconds); System.nanoTime() < end;) {
			Collections.shuffle(order, this.random);
			for (int side : order) {
				results.get(side).add(turn.measure(side));
			}
		}
		return results.stream().map(Samples::middleMean).toList();
	}

	@Override
	public void close() throws IOException {
		for (Client client : this.sides.stream().flatMap(List::stream).toList()) {
			client.close();
		}
	}

	private interface Turn {

		double measure(int side) throws IOException;

	}

}
