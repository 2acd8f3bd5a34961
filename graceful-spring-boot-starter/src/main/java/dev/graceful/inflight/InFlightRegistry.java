package dev.graceful.inflight;

import java.time.Duration;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.Consumer;

import org.jspecify.annotations.Nullable;

import dev.graceful.InFlightTracker;
import dev.graceful.ShutdownContext;
import dev.graceful.ShutdownPhase;
import dev.graceful.ShutdownTask;
import dev.graceful.engine.Need;
import dev.graceful.engine.ShutdownClock;
import dev.graceful.engine.ShutdownEngine;
import dev.graceful.engine.ShutdownListener;
import dev.graceful.engine.Stage;
import dev.graceful.engine.TaskContext;

/**
 * Holds the tickets of every kind of work. It follows the engine: new work is refused
 * when {@code WORKERS} begins, and all work when it ends.
 */
public final class InFlightRegistry {

	private final TicketTable table = new TicketTable();

	private final Map<String, WorkKind> kinds = new LinkedHashMap<>();

	private final List<Consumer<WorkKind>> observers = new ArrayList<>();

	private final List<Backlog> backlogs = new CopyOnWriteArrayList<>();

	private final ShutdownClock clock;

	private final WorkKind work;

	public InFlightRegistry(ShutdownEngine engine) {
		this.clock = engine.clock();
		this.work = kind("work");
		engine.addListener(new ShutdownListener() {

			@Override
			public void phaseStarted(ShutdownPhase phase, Duration budget) {
				if (phase == ShutdownPhase.WORKERS) {
					InFlightRegistry.this.work.refuseNew();
				}
			}

		});
		engine.register(ShutdownTask.named("graceful.work").phase(ShutdownPhase.WORKERS).run(this::drain), Stage.SETTLE,
				Need.when(() -> this.work.openTickets() > 0 || hasBacklogBesides(null)));
	}

	/**
	 * Return the kind with the given name, creating it if need be. Each kind is a tag of
	 * a meter, so the names must come from a small, fixed set.
	 */
	public WorkKind kind(String name) {
		WorkKind kind = new WorkKind(name, this.table, this.clock);
		List<Consumer<WorkKind>> observers;
		synchronized (this.kinds) {
			WorkKind known = this.kinds.putIfAbsent(name, kind);
			if (known != null) {
				return known;
			}
			observers = List.copyOf(this.observers);
		}
		observers.forEach((observer) -> observer.accept(kind));
		return kind;
	}

	/**
	 * Pass every kind, present and future, to an observer.
	 */
	public void observeKinds(Consumer<WorkKind> observer) {
		List<WorkKind> present;
		synchronized (this.kinds) {
			this.observers.add(observer);
			present = kinds();
		}
		present.forEach(observer);
	}

	/**
	 * Return the view that applications use.
	 */
	public InFlightTracker tracker() {
		return new DefaultInFlightTracker(this, this.work, this.clock);
	}

	/**
	 * Have {@code WORKERS} wait for work that holds no tickets as well.
	 */
	public void alsoWaitFor(Backlog backlog) {
		this.backlogs.add(backlog);
	}

	/**
	 * Return whether a ticket is open, or a backlog other than the given one has work.
	 */
	public boolean isBusyBesides(Backlog backlog) {
		return !this.table.tickets().isEmpty() || hasBacklogBesides(backlog);
	}

	private boolean hasBacklogBesides(@Nullable Backlog backlog) {
		return this.backlogs.stream().anyMatch((other) -> other != backlog && !other.describe().isEmpty());
	}

	List<WorkKind> kinds() {
		synchronized (this.kinds) {
			return List.copyOf(this.kinds.values());
		}
	}

	private void drain(ShutdownContext context) throws InterruptedException {
		TaskContext task = TaskContext.of(context);
		task.waitingFor(this::describe);
		try {
			awaitBacklogs();
			this.table.sealWhenIdle(this::awaitBacklogs);
		}
		catch (InterruptedException ex) {
			this.table.seal();
			kinds().forEach((kind) -> kind.abandon(task.findings()));
			for (Backlog backlog : this.backlogs) {
				backlog.abandon(task.findings());
			}
			throw ex;
		}
		finally {
			for (Backlog backlog : this.backlogs) {
				backlog.conclude(task.findings());
			}
		}
	}

	// Until each has been found idle since the last that had work.
	private void awaitBacklogs() throws InterruptedException {
		int count = this.backlogs.size();
		for (int i = 0, idle = 0; idle < count; i = (i + 1) % count) {
			idle = this.backlogs.get(i).awaitIdle() ? 1 : idle + 1;
		}
	}

	private String describe() {
		List<OpenTicket> tickets = this.table.tickets();
		List<String> parts = new ArrayList<>();
		this.backlogs.forEach((backlog) -> parts.addAll(backlog.describe()));
		if (parts.isEmpty() || !tickets.isEmpty()) {
			parts.add(0, WorkKind.describe(tickets, this.clock));
		}
		return String.join("; ", parts);
	}

}
