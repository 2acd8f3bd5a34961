package dev.graceful.benchmarks;

import java.lang.management.ManagementFactory;
import java.lang.management.MemoryType;
import java.lang.ref.Reference;
import java.util.ArrayDeque;
import java.util.Deque;

import dev.graceful.InFlightTracker;

/**
 * What the tracker retains after many tickets, with a thousand open at all times.
 */
final class HeapBenchmark {

	private static final int OPEN = 1000;

	private HeapBenchmark() {
	}

	static void run() {
		InFlightTracker tracker = TicketBenchmark.newTracker();
		Deque<InFlightTracker.Ticket> open = new ArrayDeque<>();
		// A first reading loads classes, which the next would count as growth.
		heapAfter(0, tracker, open);
		long after1 = heapAfter(1_000_000, tracker, open);
		long after10 = heapAfter(9_000_000, tracker, open);
		Benchmarks.print(
				"Heap after 10 million tickets", "%d KiB, and %d KiB after 1 million; ratio %.3f"
					.formatted(after10 / 1024, after1 / 1024, (double) after10 / after1),
				"flat (under 0.01 bytes a ticket)", after10 - after1 < 90_000);
	}

	private static long heapAfter(int tickets, InFlightTracker tracker, Deque<InFlightTracker.Ticket> open) {
		for (int i = 0; i < tickets; i++) {
			open.add(tracker.begin("work " + i));
			if (open.size() > OPEN) {
				open.remove().close();
			}
		}
		System.gc();
		System.gc();
		// As of the collection, so that a thread's fresh allocation buffer does not
		// count.
		long used = ManagementFactory.getMemoryPoolMXBeans()
			.stream()
			.filter((pool) -> pool.getType() == MemoryType.HEAP && pool.getCollectionUsage() != null)
			.mapToLong((pool) -> pool.getCollectionUsage().getUsed())
			.sum();
		Reference.reachabilityFence(tracker);
		return used;
	}

}
