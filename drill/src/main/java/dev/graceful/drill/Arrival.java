package dev.graceful.drill;

import java.util.List;
import java.util.Map;
import java.util.concurrent.TimeUnit;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

import org.jspecify.annotations.Nullable;

/**
 * The latency that callers met from the moment of readiness. This is part of the JSON.
 */
record Arrival(Window first, Window steady, @Nullable Double p99Ratio, long lost, Map<String, Long> lostBy,
		List<Window> seconds) {

	static final int FIRST_SECONDS = 3;

	static Arrival of(List<Timing> timings, int duration, RolloutResult.Requests requests) {
		Map<Integer, List<Timing>> bySecond = timings.stream()
			.collect(Collectors.groupingBy((timing) -> (int) TimeUnit.NANOSECONDS.toSeconds(timing.dueNanos())));
		Window first = Window.of(bySecond, 0, FIRST_SECONDS);
		Window steady = Window.of(bySecond, duration - duration / 4, duration);
		Double ratio = (first.p99Millis() != null && steady.p99Millis() != null)
				? Double.valueOf(Math.round(100 * first.p99Millis() / steady.p99Millis()) / 100.0) : null;
		return new Arrival(first, steady, ratio, requests.lost(), requests.lostBy(),
				IntStream.range(0, duration).mapToObj((second) -> Window.of(bySecond, second, second + 1)).toList());
	}

	/**
	 * One request: when it was due, how long after that it ended, and how much of this
	 * the drill took to send it.
	 */
	record Timing(long dueNanos, long latencyNanos, long ownDelayNanos, boolean served) {
	}

	/**
	 * The requests that were due in a stretch of time. Only those served have a latency,
	 * since a quick refusal would flatter it.
	 */
	record Window(long fromMillis, long toMillis, long served, long lost, @Nullable Double p50Millis,
			@Nullable Double p99Millis, @Nullable Double maxMillis, @Nullable Double drillP99Millis) {

		private static Window of(Map<Integer, List<Timing>> bySecond, int from, int to) {
			List<Timing> all = IntStream.range(from, to)
				.boxed()
				.flatMap((second) -> bySecond.getOrDefault(second, List.of()).stream())
				.toList();
			long[] latencies = all.stream().filter(Timing::served).mapToLong(Timing::latencyNanos).sorted().toArray();
			long[] delays = all.stream().filter(Timing::served).mapToLong(Timing::ownDelayNanos).sorted().toArray();
			return new Window(from * 1000L, to * 1000L, latencies.length, all.size() - latencies.length,
					percentile(latencies, 50), percentile(latencies, 99), percentile(latencies, 100),
					percentile(delays, 99));
		}

		/** By nearest rank, in milliseconds to the microsecond. */
		private static @Nullable Double percentile(long[] sorted, int percent) {
			if (sorted.length == 0) {
				return null;
			}
			int rank = (int) ((sorted.length * (long) percent + 99) / 100);
			return Math.round(sorted[rank - 1] / 1000.0) / 1000.0;
		}

	}

}
