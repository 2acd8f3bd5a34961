package dev.graceful.inflight;

import java.util.concurrent.atomic.AtomicReferenceArray;

import org.jspecify.annotations.Nullable;

import dev.graceful.InFlightTracker;
import dev.graceful.engine.Text;

/**
 * A ticket. Its name is kept in parts and only put together when somebody looks, so that
 * a request allocates nothing but this object.
 */
final class OpenTicket implements InFlightTracker.Ticket {

	final WorkKind kind;

	final long start;

	private final @Nullable String verb;

	private final String subject;

	private final @Nullable String id;

	final @Nullable Object owner;

	// Written before the ticket is published, and never after.
	@Nullable AtomicReferenceArray<@Nullable OpenTicket> slots;

	int slot;

	OpenTicket(WorkKind kind, long start, @Nullable String verb, String subject, @Nullable String id,
			@Nullable Object owner) {
		this.kind = kind;
		this.start = start;
		this.verb = verb;
		this.subject = subject;
		this.id = id;
		this.owner = owner;
	}

	boolean isOpen() {
		return this.slots != null && this.slots.get(this.slot) == this;
	}

	@Override
	public void close() {
		if (this.slots != null && this.slots.compareAndSet(this.slot, this, null)) {
			this.kind.table().closed();
		}
	}

	@Override
	public String toString() {
		return ((this.verb != null) ? Text.line(this.verb, 20) + " " : "") + Text.line(this.subject, 200)
				+ ((this.id != null) ? " [" + Text.line(this.id, 100) + "]" : "");
	}

}
