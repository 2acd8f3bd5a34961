package dev.graceful.engine;

import java.time.Duration;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.PriorityQueue;
import java.util.Queue;
import java.util.Set;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.TimeUnit;
import java.util.function.BinaryOperator;

import org.jspecify.annotations.Nullable;

import dev.graceful.ShutdownPhase;
import dev.graceful.ShutdownReport;
import dev.graceful.ShutdownReport.Status;

/**
 * Runs one phase. The calling thread only coordinates: it starts tasks as they become
 * ready, and acts on messages from their threads and on alarms.
 */
final class PhaseRun {

	/**
	 * At most this many tasks start at once. One that takes longer than
	 * {@link #BLOCKED_AFTER} makes room for the next, so quick tasks share a few threads
	 * and slow ones hold nobody up.
	 */
	static final int BATCH = 64;

	private static final long BLOCKED_AFTER = TimeUnit.MILLISECONDS.toNanos(50);

	private final ShutdownEngine engine;

	private final ShutdownPhase phase;

	private final long start;

	private volatile long end;

	private @Nullable Runnable whenNearlyOver;

	private final BlockingQueue<Runnable> inbox = new LinkedBlockingQueue<>();

	private final Queue<Alarm> alarms = new PriorityQueue<>((one, other) -> Long.signum(one.at - other.at));

	private final Queue<Turn> turns = new ConcurrentLinkedQueue<>();

	private final Set<Turn> unfinished = new HashSet<>();

	private final Queue<Turn> ready = new ArrayDeque<>();

	private final Set<Turn> batch = new HashSet<>();

	private volatile @Nullable Duration duration;

	PhaseRun(ShutdownEngine engine, ShutdownPhase phase) {
		this.engine = engine;
		this.phase = phase;
		this.start = now();
		this.end = latestEnd();
	}

	private long latestEnd() {
		long origin = this.engine.state().startNanos();
		return origin + this.engine.schedule().end(this.phase, Duration.ofNanos(this.start - origin)).toNanos();
	}

	/**
	 * Have the times worked out again, because the reserves may have changed.
	 */
	void replan() {
		if (this.duration == null) {
			this.inbox.add(this::moveAlarms);
		}
	}

	private void moveAlarms() {
		long end = latestEnd();
		boolean moved = end != this.end;
		this.end = end;
		if (moved && this.whenNearlyOver != null) {
			whenNearlyOver(this.whenNearlyOver);
		}
		for (Turn turn : this.unfinished) {
			TimeSlot old = turn.slot;
			if (old != null && turn.run.isRunning() && (moved || turn.chain > 0)) {
				TimeSlot slot = slot(turn).noEarlierThan(now(), old);
				if (!slot.equals(old)) {
					this.alarms.removeIf((alarm) -> alarm.owner == turn);
					turn.run.moveInterrupt(slot.interruptAt());
					setAlarms(turn, slot);
				}
			}
		}
	}

	private TimeSlot slot(Turn turn) {
		boolean followed = turn.followers.stream()
			.anyMatch((follower) -> follower.chain > 0 || !follower.task.isKnownToBeIdle());
		return TimeSlot.of(turn.begunAt, this.start, this.end, followed ? turn.chain : 0, turn.task.task().getTimeout(),
				this.engine.budget().timeout());
	}

	private void setAlarms(Turn turn, TimeSlot slot) {
		turn.slot = slot;
		this.alarms.add(new Alarm(slot.urgeAt(), turn, turn.run::urge));
		this.alarms.add(new Alarm(slot.interruptAt(), turn, turn.run::timeOut));
		this.alarms.add(new Alarm(slot.abandonAt(), turn, () -> finish(turn)));
	}

	Duration budget() {
		return Duration.ofNanos(Math.max(0, this.end - this.start));
	}

	/**
	 * Have something done when a fifth of the phase is left. Call before {@link #run}.
	 */
	void whenNearlyOver(Runnable action) {
		this.whenNearlyOver = action;
		this.alarms.removeIf((alarm) -> alarm.owner == this);
		this.alarms.add(new Alarm(this.end - budget().toNanos() / 5, this, action));
	}

	void run(TaskRegistry registry) {
		plan(registry.graph(registry.open(this.phase, (task) -> this.inbox.add(() -> addLatecomer(task))))
			.sort(this.engine.findings()::warn));
		boolean interrupted = false;
		while (!this.unfinished.isEmpty() || !registry.close(this.phase, this.inbox::isEmpty)) {
			try {
				step();
			}
			catch (InterruptedException ex) {
				interrupted = true;
			}
		}
		this.duration = Duration.ofNanos(now() - this.start);
		if (interrupted) {
			Thread.currentThread().interrupt();
		}
	}

	private void plan(List<TaskGraph.Node> sorted) {
		Map<TaskGraph.Node, Turn> planned = new HashMap<>();
		for (int i = sorted.size() - 1; i >= 0; i--) {
			Turn turn = new Turn(sorted.get(i).task);
			sorted.get(i).followers.forEach((node) -> turn.lead(Objects.requireNonNull(planned.get(node))));
			planned.put(sorted.get(i), turn);
		}
		sorted.forEach((node) -> add(Objects.requireNonNull(planned.get(node))));
	}

	private void addLatecomer(PlannedTask task) {
		Turn turn = new Turn(task);
		for (Turn other : this.unfinished) {
			int stage = task.stage().compareTo(other.task.stage());
			if (stage > 0 || task.task().getAfter().contains(other.task.name())) {
				other.lead(turn);
			}
			else if (!other.begun && (stage < 0 || task.task().getBefore().contains(other.task.name()))) {
				this.ready.remove(other);
				turn.lead(other);
			}
		}
		add(turn);
	}

	private void add(Turn turn) {
		this.turns.add(turn);
		this.unfinished.add(turn);
		if (turn.leaders == 0) {
			this.ready.add(turn);
		}
	}

	private void step() throws InterruptedException {
		Runnable message = this.inbox.poll();
		Alarm alarm = this.alarms.peek();
		if (alarm != null && alarm.at - now() <= 0) {
			this.alarms.remove().action.run();
		}
		else if (message == null && !this.ready.isEmpty() && this.batch.size() < BATCH) {
			begin(this.ready.remove());
		}
		else if (message == null && alarm != null) {
			message = this.engine.clock().poll(this.inbox, alarm.at - now());
		}
		else if (message == null && !this.unfinished.isEmpty()) {
			// Nothing runs and nothing is ready: tasks added in mid-phase have made a
			// cycle.
			begin(this.turns.stream().filter((turn) -> !turn.begun).findFirst().orElseThrow());
		}
		if (message != null) {
			message.run();
		}
	}

	private void begin(Turn turn) {
		turn.begun = true;
		if (!turn.task.claim()) {
			this.turns.remove(turn);
			release(turn);
			return;
		}
		if (turn.task.stage() == Stage.LAST) {
			this.engine.letListenersCatchUp(Duration.ofNanos(this.end - now()));
		}
		long now = now();
		turn.begunAt = now;
		TimeSlot slot = slot(turn);
		turn.run.begin(now, slot.interruptAt());
		this.batch.add(turn);
		this.alarms.add(new Alarm(now + BLOCKED_AFTER, null, () -> this.batch.remove(turn)));
		setAlarms(turn, slot);
		this.engine.listeners().tell((listener) -> listener.taskStarted(turn.task.task()));
		try {
			this.engine.executor().execute(() -> {
				turn.run.execute();
				this.inbox.add(() -> finish(turn));
			});
		}
		catch (RejectedExecutionException | OutOfMemoryError ex) {
			turn.run.end(ex);
			finish(turn);
		}
	}

	private void finish(Turn turn) {
		if (this.unfinished.contains(turn)) {
			turn.run.timeOut();
			ShutdownReport.Task result = turn.run.snapshot(false);
			this.engine.listeners().tell((listener) -> listener.taskEnded(result));
			release(turn);
		}
	}

	private void release(Turn turn) {
		this.unfinished.remove(turn);
		this.batch.remove(turn);
		for (Turn follower : turn.followers) {
			follower.leaders--;
			if (follower.leaders == 0 && !follower.begun) {
				this.ready.add(follower);
			}
		}
	}

	ShutdownReport.Phase snapshot(boolean withStacks) {
		Duration duration = this.duration;
		List<ShutdownReport.Task> tasks = this.turns.stream().map((turn) -> turn.run.snapshot(withStacks)).toList();
		Status status = (duration == null) ? Status.RUNNING
				: tasks.stream()
					.map(ShutdownReport.Task::status)
					.reduce(Status.COMPLETED, BinaryOperator.maxBy(Comparator.naturalOrder()));
		return new ShutdownReport.Phase(this.phase, status,
				Duration.ofNanos(this.start - this.engine.state().startNanos()),
				(duration != null) ? duration : Duration.ofNanos(now() - this.start), tasks);
	}

	List<String> waitingFor() {
		return this.turns.stream().map((turn) -> turn.run).filter(TaskRun::isRunning).map(TaskRun::describe).toList();
	}

	private long now() {
		return this.engine.clock().nanoTime();
	}

	private final class Turn {

		private final PlannedTask task;

		private final TaskRun run;

		private final List<Turn> followers = new ArrayList<>();

		private int leaders;

		private int chain;

		private boolean begun;

		private long begunAt;

		private @Nullable TimeSlot slot;

		private Turn(PlannedTask task) {
			this.task = task;
			this.run = new TaskRun(task, PhaseRun.this.engine);
		}

		private void lead(Turn follower) {
			this.followers.add(follower);
			this.chain = Math.max(this.chain, follower.chain + 1);
			follower.leaders++;
		}

	}

	private record Alarm(long at, @Nullable Object owner, Runnable action) {
	}

}
