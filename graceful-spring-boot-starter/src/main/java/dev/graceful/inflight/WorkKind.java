package dev.graceful.inflight;

import java.time.Duration;
import java.time.temporal.ChronoUnit;
import java.util.List;
import java.util.function.BiConsumer;
import java.util.function.IntSupplier;
import java.util.stream.Stream;

import org.jspecify.annotations.Nullable;

import dev.graceful.InFlightTracker;
import dev.graceful.ShutdownContext;
import dev.graceful.engine.Findings;
import dev.graceful.engine.ShutdownClock;
import dev.graceful.engine.TaskContext;
import dev.graceful.engine.Text;

/**
 * The tickets of one kind of work, such as HTTP requests.
 *
 * @see InFlightRegistry#kind(String)
 */
public final class WorkKind {

	private final String name;

	private final TicketTable table;

	private final ShutdownClock clock;

	private volatile boolean refusing;

	private volatile @Nullable IntSupplier counter;

	WorkKind(String name, TicketTable table, ShutdownClock clock) {
		this.name = name;
		this.table = table;
		this.clock = clock;
	}

	public String name() {
		return this.name;
	}

	TicketTable table() {
		return this.table;
	}

	/**
	 * Take a ticket for work that was accepted already. The three parts make its name.
	 * @return the ticket, or {@code null} if the tracker is sealed
	 */
	public InFlightTracker.@Nullable Ticket proceed(@Nullable String verb, String subject, @Nullable String id) {
		return open(name(verb, subject, id), this.clock.nanoTime());
	}

	private static Object name(@Nullable String verb, String subject, @Nullable String id) {
		return (verb == null && id == null) ? subject : new WorkName(verb, subject, id);
	}

	private InFlightTracker.@Nullable Ticket open(Object subject, long now) {
		OpenTicket ticket = new OpenTicket(this, now, subject);
		return this.table.open(ticket) ? ticket : null;
	}

	/**
	 * Take a ticket for new work.
	 * @return the ticket, or {@code null} after {@link #refuseNew()}
	 */
	public InFlightTracker.@Nullable Ticket admit(@Nullable String verb, String subject, @Nullable String id) {
		return admit(name(verb, subject, id), this.clock.nanoTime());
	}

	/**
	 * Take a ticket for new work, by which its owner can be {@linkplain #forEachOwner
	 * found}.
	 * @param owner its owner, whose {@code toString()} is a name that is safe to log
	 * @param now the time on the engine's clock
	 */
	public InFlightTracker.@Nullable Ticket admit(Object owner, long now) {
		InFlightTracker.Ticket ticket = this.refusing ? null : open(owner, now);
		// Checked again with the ticket open, so that either a waiter sees it or it sees
		// the refusal.
		if (ticket != null && this.refusing) {
			ticket.close();
			return null;
		}
		return ticket;
	}

	public void refuseNew() {
		this.refusing = true;
	}

	/**
	 * Visit the owners of the open tickets, each with its ticket's age.
	 */
	public <T> void forEachOwner(Class<T> type, BiConsumer<T, Duration> visitor) {
		for (OpenTicket ticket : this.table.tickets()) {
			if (ticket.kind == this && type.isInstance(ticket.subject)) {
				visitor.accept(type.cast(ticket.subject), Duration.ofNanos(this.clock.nanoTime() - ticket.start));
			}
		}
	}

	/**
	 * Have work of this kind counted by its source, since it may hold no tickets.
	 */
	public void countBy(IntSupplier counter) {
		this.counter = counter;
	}

	public int count() {
		IntSupplier counter = this.counter;
		return (counter != null) ? counter.getAsInt() : openTickets();
	}

	/**
	 * Estimate the time that the open tickets need. Under load there is always some
	 * ticket, and those that are quick must not cost the traffic wait seconds.
	 */
	public Duration need() {
		long now = this.clock.nanoTime();
		return Duration.ofNanos(tickets().mapToLong((ticket) -> now - ticket.start).max().orElse(0)).multipliedBy(4);
	}

	public int openTickets() {
		return (int) tickets().count();
	}

	public boolean awaitIdle(Duration timeout) throws InterruptedException {
		return this.table.awaitNone((ticket) -> ticket.kind == this, timeout);
	}

	/**
	 * Wait, as a task, until no work of this kind is left. What is left when the task's
	 * time is out is {@linkplain #abandon abandoned}.
	 */
	public void drain(ShutdownContext context) throws InterruptedException {
		drain(context, ChronoUnit.FOREVER.getDuration(), () -> {
		});
	}

	/**
	 * {@linkplain #drain(ShutdownContext) Drain}, and do something at once and after each
	 * interval.
	 */
	public void drain(ShutdownContext context, Duration interval, Runnable meanwhile) throws InterruptedException {
		TaskContext task = TaskContext.of(context);
		task.waitingFor(() -> describe(tickets().toList(), this.clock));
		try {
			do {
				meanwhile.run();
			}
			while (!awaitIdle(interval));
		}
		catch (InterruptedException ex) {
			abandon(task.findings());
			throw ex;
		}
	}

	/**
	 * Report the open tickets and close them, so that no later phase waits for them
	 * again.
	 */
	public void abandon(Findings findings) {
		List<OpenTicket> left = oldestFirst(tickets());
		findings.abandon(this.name, left);
		left.forEach(OpenTicket::close);
	}

	private Stream<OpenTicket> tickets() {
		return this.table.tickets().stream().filter((ticket) -> ticket.kind == this);
	}

	static List<OpenTicket> oldestFirst(Stream<OpenTicket> tickets) {
		return tickets.sorted((one, other) -> Long.signum(one.start - other.start)).toList();
	}

	static String describe(List<OpenTicket> tickets, ShutdownClock clock) {
		if (tickets.isEmpty()) {
			return "nothing in flight";
		}
		OpenTicket oldest = oldestFirst(tickets.stream()).get(0);
		return "%d in flight, the oldest for %s: %s".formatted(tickets.size(),
				Text.of(Duration.ofNanos(clock.nanoTime() - oldest.start)), oldest);
	}

}
