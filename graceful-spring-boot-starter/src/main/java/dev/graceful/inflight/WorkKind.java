package dev.graceful.inflight;

import java.time.Duration;
import java.time.temporal.ChronoUnit;
import java.util.List;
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
		OpenTicket ticket = new OpenTicket(this, this.clock.nanoTime(), verb, subject, id);
		return this.table.open(ticket) ? ticket : null;
	}

	/**
	 * Take a ticket for new work.
	 * @return the ticket, or {@code null} after {@link #refuseNew()}
	 */
	public InFlightTracker.@Nullable Ticket admit(@Nullable String verb, String subject, @Nullable String id) {
		InFlightTracker.Ticket ticket = this.refusing ? null : proceed(verb, subject, id);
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

	public int count() {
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
		TaskContext task = TaskContext.of(context);
		task.waitingFor(() -> describe(tickets().toList(), this.clock));
		try {
			awaitIdle(ChronoUnit.FOREVER.getDuration());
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
