package dev.graceful.testing;

import java.time.Duration;
import java.util.ArrayList;
import java.util.EnumSet;
import java.util.HashSet;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.TreeSet;
import java.util.concurrent.Callable;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.stream.Stream;

import org.jspecify.annotations.Nullable;

/**
 * Runs a scenario with the starter and with its jar absent, side by side, and fails on
 * any difference that is not accounted for by a documented {@link Difference}.
 */
public final class Parity {

	// Far more than the starter needs, and far less than a wait for nothing takes.
	private static final Duration SLACK = Duration.ofSeconds(3);

	private final Side with = new Side(true);

	private final Side without = new Side(false);

	private final Set<String> excused = new HashSet<>();

	private final List<String> faults = new ArrayList<>();

	private Duration extraTime = Duration.ZERO;

	private Parity() {
	}

	public static Parity of(Scenario scenario) throws Exception {
		Parity parity = new Parity();
		ExecutorService threads = Executors.newFixedThreadPool(2);
		try {
			for (Future<?> run : threads
				.invokeAll(Stream.of(parity.with, parity.without).<Callable<Side>>map((side) -> () -> {
					scenario.run(side);
					return side;
				}).toList())) {
				run.get();
			}
		}
		finally {
			threads.shutdown();
		}
		return parity;
	}

	/**
	 * Require a value on both sides, so that they cannot agree by both going wrong.
	 */
	public Parity both(String what, Object value) {
		expect(what, String.valueOf(value), "on both sides");
		return this;
	}

	/**
	 * Let something differ, provided that it has the given value with the starter.
	 */
	public Parity except(Difference difference, String what, @Nullable Object value) {
		this.excused.add(what);
		expect(what, String.valueOf(value), "as " + difference);
		return this;
	}

	/**
	 * Let the exit take this much longer with the starter.
	 */
	public Parity exceptLonger(Difference difference, Duration time) {
		if (!EnumSet.of(Difference.MORE_FINISHES, Difference.TRAFFIC_WAIT).contains(difference)) {
			this.faults.add(difference + " is no reason to take longer");
		}
		this.extraTime = this.extraTime.plus(time);
		return this;
	}

	private void expect(String what, String value, String why) {
		String actual = String.valueOf(this.with.seen().get(what));
		if (!value.equals(actual)) {
			this.faults
				.add("%s: expected <%s> %s, but with the starter it is <%s>".formatted(what, value, why, actual));
		}
	}

	public void assertSame() {
		Set<String> all = new TreeSet<>(this.with.seen().keySet());
		all.addAll(this.without.seen().keySet());
		all.removeAll(this.excused);
		for (String what : all) {
			if (!Objects.equals(this.with.seen().get(what), this.without.seen().get(what))) {
				this.faults.add("%s: <%s> with the starter, <%s> without".formatted(what, this.with.seen().get(what),
						this.without.seen().get(what)));
			}
		}
		if (this.with.timeToExit().compareTo(this.without.timeToExit().plus(this.extraTime).plus(SLACK)) > 0) {
			this.faults.add("time to exit: %s with the starter, %s without".formatted(this.with.timeToExit(),
					this.without.timeToExit()));
		}
		System.out.printf("With the starter: %s%nWithout: %s%n", this.with.seen(), this.without.seen());
		if (!this.faults.isEmpty()) {
			throw new AssertionError(String.join("\n", this.faults));
		}
	}

	/**
	 * What is done to an application, once for each side.
	 */
	public interface Scenario {

		void run(Side side) throws Exception;

	}

}
