package dev.graceful.drill;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Queue;
import java.util.TreeMap;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.TimeUnit;
import java.util.stream.Collectors;

/**
 * What became of every request. Times are readings of {@link System#nanoTime()}.
 */
final class TrafficLog {

	static final int BUCKET_MILLIS = 100;

	private final Queue<Entry> entries = new ConcurrentLinkedQueue<>();

	void served(long start, String id) {
		this.entries.add(new Entry(start, System.nanoTime(), Fate.SERVED, id));
	}

	void lost(long start, String cause) {
		this.entries.add(new Entry(start, System.nanoTime(), Fate.LOST, cause));
	}

	void elsewhere(long start) {
		this.entries.add(new Entry(start, start, Fate.ELSEWHERE, ""));
	}

	/** Count the requests that ended at or after the given time. */
	RolloutResult.Requests since(long nanos) {
		return count(this.entries.stream().filter((entry) -> entry.end() - nanos >= 0).toList());
	}

	/** Count the requests that ended between two times. */
	RolloutResult.Requests between(long from, long to) {
		return count(
				this.entries.stream().filter((entry) -> entry.end() - from >= 0 && entry.end() - to <= 0).toList());
	}

	/** Count the requests sent between two times, in buckets measured from an origin. */
	List<RolloutResult.Bucket> buckets(long origin, long from, long to) {
		long size = TimeUnit.MILLISECONDS.toNanos(BUCKET_MILLIS);
		Map<Long, List<Entry>> grouped = this.entries.stream()
			.collect(Collectors.groupingBy((entry) -> Math.floorDiv(entry.start() - origin, size)));
		List<RolloutResult.Bucket> buckets = new ArrayList<>();
		for (long i = Math.floorDiv(from - origin, size); i * size < to - origin; i++) {
			RolloutResult.Requests counts = count(grouped.getOrDefault(i, List.of()));
			buckets
				.add(new RolloutResult.Bucket(i * BUCKET_MILLIS, counts.served(), counts.lost(), counts.elsewhere()));
		}
		return buckets;
	}

	List<String> acknowledged() {
		return this.entries.stream().filter((entry) -> entry.fate() == Fate.SERVED).map(Entry::detail).toList();
	}

	private static RolloutResult.Requests count(List<Entry> entries) {
		long served = 0;
		long elsewhere = 0;
		Map<String, Long> causes = new TreeMap<>();
		for (Entry entry : entries) {
			switch (entry.fate()) {
				case SERVED -> served++;
				case ELSEWHERE -> elsewhere++;
				case LOST -> causes.merge(entry.detail(), 1L, Long::sum);
			}
		}
		return new RolloutResult.Requests(served, entries.size() - served - elsewhere, elsewhere, causes);
	}

	private enum Fate {

		SERVED, LOST, ELSEWHERE

	}

	/** The detail is the id of a request that was served, or the cause of a loss. */
	private record Entry(long start, long end, Fate fate, String detail) {
	}

}
