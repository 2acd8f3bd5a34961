package dev.graceful.drill;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;

import org.junit.jupiter.api.Test;

import static org.assertj.core.api.Assertions.assertThat;

/**
 * Tests for the sums of an arrival.
 */
class ArrivalTests {

	private static final long MILLI = 1_000_000;

	private static final RolloutResult.Requests REQUESTS = new RolloutResult.Requests(0, 0, 0, Map.of());

	@Test
	void firstSecondsAreSetAgainstTheLastQuarter() {
		List<Arrival.Timing> timings = new ArrayList<>();
		// A hundred a second, each a millisecond quicker than the one before.
		for (int i = 0; i < 800; i++) {
			timings.add(new Arrival.Timing(i * 10 * MILLI, (800 - i) * MILLI, MILLI / 4, true));
		}
		Arrival arrival = Arrival.of(timings, 8, REQUESTS);
		assertThat(arrival.first()).isEqualTo(new Arrival.Window(0, 3000, 300, 0, 650.0, 797.0, 800.0, 0.25));
		assertThat(arrival.steady()).isEqualTo(new Arrival.Window(6000, 8000, 200, 0, 100.0, 198.0, 200.0, 0.25));
		assertThat(arrival.p99Ratio()).isEqualTo(4.03);
		assertThat(arrival.seconds()).extracting(Arrival.Window::p99Millis)
			.containsExactly(799.0, 699.0, 599.0, 499.0, 399.0, 299.0, 199.0, 99.0);
	}

	@Test
	void refusalsHaveNoLatency() {
		Arrival arrival = Arrival.of(
				List.of(new Arrival.Timing(0, MILLI, 0, false), new Arrival.Timing(3000 * MILLI, MILLI, 0, true)), 4,
				REQUESTS);
		assertThat(arrival.first()).isEqualTo(new Arrival.Window(0, 3000, 0, 1, null, null, null, null));
		assertThat(arrival.p99Ratio()).isNull();
		assertThat(SummaryFormatter.latencies(arrival.first())).isEqualTo("none served");
	}

}
