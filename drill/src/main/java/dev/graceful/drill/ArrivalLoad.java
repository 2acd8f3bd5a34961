package dev.graceful.drill;

import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicLong;

/**
 * The load that a new instance meets: the full rate at once, on a schedule that does not
 * wait for it. No turn is skipped, so a stall shows in every request that it held up.
 */
final class ArrivalLoad implements AutoCloseable {

	/** A client gets its connection this long before its turn, off the clock. */
	private static final long LEAD = TimeUnit.MILLISECONDS.toNanos(20);

	private static final long SECOND = TimeUnit.SECONDS.toNanos(1);

	private final Map<Thread, LoadClient> clients = new LinkedHashMap<>();

	private final Queue<Arrival.Timing> timings = new ConcurrentLinkedQueue<>();

	private final AtomicLong turns = new AtomicLong();

	private final CountDownLatch released = new CountDownLatch(1);

	private final CountDownLatch stopped = new CountDownLatch(1);

	private final int rate;

	private final long requests;

	private volatile long origin;

	ArrivalLoad(RequestTemplate request, int clients, int rate, int seconds, TrafficLog log) {
		this.rate = rate;
		this.requests = (long) rate * seconds;
		for (int i = 0; i < clients; i++) {
			LoadClient client = new LoadClient(request, LoadClient.keepsAlive(i), () -> true, log);
			Thread thread = new Thread(() -> takeTurns(client), "arrival-" + i);
			thread.setDaemon(true);
			this.clients.put(thread, client);
		}
	}

	/** Start the clients' threads, which takes time, and send nothing yet. */
	void standBy() {
		this.clients.keySet().forEach(Thread::start);
	}

	void release() {
		this.origin = System.nanoTime() + LEAD;
		this.released.countDown();
	}

	private void takeTurns(LoadClient client) {
		try {
			this.released.await();
			for (long turn = this.turns.getAndIncrement(); turn < this.requests; turn = this.turns.getAndIncrement()) {
				long offset = turn * SECOND / this.rate;
				long due = this.origin + offset;
				long free = System.nanoTime();
				if (!waitUntil(due - LEAD)) {
					return;
				}
				HttpConnection connection = client.connect(due);
				if (!waitUntil(due)) {
					return;
				}
				long sent = System.nanoTime();
				boolean served = connection != null && client.exchange(connection, due);
				// Waiting for a free client is the application's doing, and the rest is
				// ours.
				long ownDelay = Math.min(sent - due, sent - free);
				this.timings.add(new Arrival.Timing(offset, System.nanoTime() - due, ownDelay, served));
			}
		}
		catch (InterruptedException ex) {
			Thread.currentThread().interrupt();
		}
		finally {
			client.disconnect();
		}
	}

	private boolean waitUntil(long nanos) throws InterruptedException {
		return !this.stopped.await(nanos - System.nanoTime(), TimeUnit.NANOSECONDS);
	}

	/**
	 * Wait for the last response, and return the number of requests still without one.
	 */
	long awaitEnd(long nanos) throws InterruptedException {
		long deadline = System.nanoTime() + nanos;
		for (Thread thread : this.clients.keySet()) {
			TimeUnit.NANOSECONDS.timedJoin(thread, deadline - System.nanoTime());
		}
		return this.requests - this.timings.size();
	}

	List<Arrival.Timing> timings() {
		return List.copyOf(this.timings);
	}

	@Override
	public void close() {
		this.stopped.countDown();
		this.released.countDown();
		this.clients.values().forEach(LoadClient::disconnect);
	}

}
