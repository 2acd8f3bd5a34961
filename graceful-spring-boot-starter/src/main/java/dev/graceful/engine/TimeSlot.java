package dev.graceful.engine;

import java.time.Duration;
import java.util.concurrent.TimeUnit;

import org.jspecify.annotations.Nullable;

/**
 * The time that one task gets, in the clock's nanoseconds.
 *
 * @param urgeAt when its signal says "stop now"
 * @param interruptAt when it is interrupted
 * @param abandonAt when the phase goes on without it
 */
record TimeSlot(long urgeAt, long interruptAt, long abandonAt) {

	private static final long OVERDUE_TURN = TimeUnit.MILLISECONDS.toNanos(20);

	private static final long LONGEST_NOTICE = TimeUnit.SECONDS.toNanos(1);

	private static final int MOST_SHARES = 50;

	/**
	 * Work out a slot. Time is held back for the tasks that wait for this one, so that
	 * they have a turn if it hangs: a twenty-fifth of the whole timeout for each, but at
	 * most a third of the phase, and never more than an equal share of what is left.
	 * @param now when the task begins
	 * @param phaseStart when its phase began
	 * @param phaseEnd when its phase must end
	 * @param chain the length of the longest chain of tasks that wait for it
	 * @param timeout its own timeout
	 * @param total the whole timeout
	 */
	static TimeSlot of(long now, long phaseStart, long phaseEnd, int chain, @Nullable Duration timeout,
			Duration total) {
		// A pause of the whole JVM can use up a phase, and that must not cost a task its
		// turn.
		long left = (phaseEnd - now > 0) ? phaseEnd - now : OVERDUE_TURN;
		int shares = Math.min(chain, MOST_SHARES);
		long heldBack = Math.min(total.toNanos() / 25 * shares,
				Math.min(Math.max(0, phaseEnd - phaseStart) / 3, left / (shares + 1) * shares));
		long slot = left - heldBack;
		long grace = Math.min(Budget.INTERRUPT_GRACE.toNanos(), slot / 10);
		long run = Math.min(slot - grace, (timeout != null) ? TimeUnit.NANOSECONDS.convert(timeout) : slot);
		return new TimeSlot(now + run - Math.min(LONGEST_NOTICE, run / 5), now + run, now + run + grace);
	}

	/**
	 * Keep a slot that has been moved into the past from costing its task the time to
	 * react.
	 * @param now the time
	 * @param old the slot before the move
	 */
	TimeSlot noEarlierThan(long now, TimeSlot old) {
		return (this.interruptAt - now >= 0) ? this
				: (old.interruptAt - now < 0) ? old : new TimeSlot(now, now, now + (this.abandonAt - this.interruptAt));
	}

}
