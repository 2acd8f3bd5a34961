package dev.graceful;

import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Optional;

import org.jspecify.annotations.Nullable;

/**
 * What a shutdown did.
 *
 * @param reason why it began
 * @param outcome the worst thing that happened
 * @param failure what the application was aborted with, or failed to start with
 * @param startedAt when it began
 * @param duration how long it took
 * @param timeout how long it was allowed to take
 * @param phases all six phases, in order
 * @param abandoned accepted work that was not finished
 * @param stuck threads outside any task that held up the shutdown or outlived it
 * @param warnings what deserves a look but did not change the outcome
 * @since 0.1.0
 */
public record ShutdownReport(String reason, Outcome outcome, @Nullable Throwable failure, Instant startedAt,
		Duration duration, Duration timeout, List<Phase> phases, List<Abandoned> abandoned, List<Stuck> stuck,
		List<String> warnings) {

	public ShutdownReport {
		phases = List.copyOf(phases);
		abandoned = List.copyOf(abandoned);
		stuck = List.copyOf(stuck);
		warnings = List.copyOf(warnings);
	}

	/**
	 * Find a task in any phase.
	 * @param name the task's name
	 * @return the task, if there was one of that name
	 */
	public Optional<Task> task(String name) {
		return this.phases.stream()
			.flatMap((phase) -> phase.tasks().stream())
			.filter((task) -> task.name().equals(name))
			.findFirst();
	}

	/**
	 * How a shutdown ended, from best to worst.
	 */
	public enum Outcome {

		/**
		 * Everything finished.
		 */
		CLEAN,

		/**
		 * A task threw, or the application aborted or failed to start.
		 */
		FAILED,

		/**
		 * Something ran out of time, or work was abandoned.
		 */
		TIMED_OUT,

		/**
		 * A signal demanded an immediate exit.
		 */
		FORCED

	}

	/**
	 * How far a task or a phase got. A phase that has ended has the worst status of its
	 * tasks.
	 */
	public enum Status {

		/**
		 * Not begun.
		 */
		PENDING,

		/**
		 * Begun, and not ended.
		 */
		RUNNING,

		/**
		 * There was nothing to do, as for a lazy bean that was never created.
		 */
		SKIPPED,

		/**
		 * Returned in time.
		 */
		COMPLETED,

		/**
		 * Threw.
		 */
		FAILED,

		/**
		 * Was interrupted because its time was out.
		 */
		TIMED_OUT;

		/**
		 * Return whether this is {@link #FAILED} or {@link #TIMED_OUT}.
		 * @return whether the task or phase ended badly
		 */
		public boolean isFailure() {
			return this == FAILED || this == TIMED_OUT;
		}

	}

	/**
	 * One phase.
	 *
	 * @param phase which one
	 * @param status how far it got
	 * @param start how long after the trigger it began, or zero if it has not
	 * @param duration how long it ran
	 * @param tasks its tasks, each after those it had to wait for
	 */
	public record Phase(ShutdownPhase phase, Status status, Duration start, Duration duration, List<Task> tasks) {

		public Phase {
			tasks = List.copyOf(tasks);
		}

	}

	/**
	 * One task.
	 *
	 * @param name its name
	 * @param phase its phase
	 * @param status how far it got
	 * @param duration how long it ran
	 * @param error what it threw
	 * @param stack where it was when its time ran out, or empty
	 */
	public record Task(String name, ShutdownPhase phase, Status status, Duration duration, @Nullable Throwable error,
			List<StackTraceElement> stack) {

		public Task {
			stack = List.copyOf(stack);
		}

	}

	/**
	 * Work of one kind that was given up.
	 *
	 * @param kind the kind, such as {@code http}
	 * @param count how many pieces
	 * @param oldest the names of the oldest few
	 */
	public record Abandoned(String kind, int count, List<String> oldest) {

		public Abandoned {
			oldest = List.copyOf(oldest);
		}

	}

	/**
	 * A thread that did not end when it should have.
	 *
	 * @param culprit what it was doing, with the bean's name where that is known
	 * @param thread the thread's name
	 * @param stack where it was
	 */
	public record Stuck(String culprit, String thread, List<StackTraceElement> stack) {

		public Stuck {
			stack = List.copyOf(stack);
		}

	}

}
