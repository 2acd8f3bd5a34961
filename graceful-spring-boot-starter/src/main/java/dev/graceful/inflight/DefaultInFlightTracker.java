package dev.graceful.inflight;

import java.time.Duration;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.TreeMap;

import dev.graceful.InFlightTracker;
import dev.graceful.engine.ShutdownClock;
import dev.graceful.engine.Text;

/**
 * The {@link InFlightTracker} that applications see.
 */
final class DefaultInFlightTracker implements InFlightTracker {

	private final InFlightRegistry registry;

	private final WorkKind work;

	private final ShutdownClock clock;

	DefaultInFlightTracker(InFlightRegistry registry, WorkKind work, ShutdownClock clock) {
		this.registry = registry;
		this.work = work;
		this.clock = clock;
	}

	@Override
	public Ticket begin(String name) {
		Ticket ticket = this.work.proceed(null, Objects.requireNonNull(name, "'name' must not be null"), null);
		if (ticket == null) {
			throw new IllegalStateException("'%s' cannot begin because the WORKERS phase of the shutdown has ended. "
				.formatted(Text.line(name, 200)) + "Take the ticket when the work is accepted, not when it starts.");
		}
		return ticket;
	}

	@Override
	public Optional<Ticket> tryBegin(String name) {
		return Optional
			.ofNullable(this.work.admit(null, Objects.requireNonNull(name, "'name' must not be null"), null));
	}

	@Override
	public Map<String, Integer> getCounts() {
		Map<String, Integer> counts = new TreeMap<>();
		this.registry.kinds().forEach((kind) -> counts.put(kind.name(), kind.count()));
		return Collections.unmodifiableMap(counts);
	}

	@Override
	public List<Work> getOldest(int limit) {
		List<OpenTicket> tickets = WorkKind.oldestFirst(this.work.table().tickets().stream());
		long now = this.clock.nanoTime();
		return tickets.stream()
			.limit(limit)
			.map((ticket) -> new Work(ticket.kind.name(), ticket.toString(), Duration.ofNanos(now - ticket.start)))
			.toList();
	}

	@Override
	public boolean awaitIdle(Duration timeout) throws InterruptedException {
		return this.work.table().awaitNone((ticket) -> true, timeout);
	}

}
