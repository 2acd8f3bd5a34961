package dev.graceful.inflight;

import java.util.List;

import dev.graceful.engine.Findings;

/**
 * Work that holds no tickets, but that ticketed work can start and be started by. The
 * tracker is sealed only at a moment when both are at rest.
 */
public interface Backlog {

	/**
	 * Return when none of the work is left.
	 * @return whether there was any, which may have started other work
	 */
	boolean awaitIdle() throws InterruptedException;

	/**
	 * Say what is left, one entry for each part that is busy.
	 */
	List<String> describe();

	/**
	 * Report what is left, and wait for it no more.
	 */
	void abandon(Findings findings) throws InterruptedException;

	/**
	 * Report what is lost without being waited for. Called once, when the wait is over.
	 */
	default void conclude(Findings findings) {
	}

}
