package dev.graceful.engine;

import java.time.Duration;
import java.util.ArrayList;
import java.util.EnumMap;
import java.util.EnumSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.BooleanSupplier;
import java.util.function.Consumer;

import dev.graceful.ShutdownManager;
import dev.graceful.ShutdownPhase;

/**
 * The plan: every task by name. Until {@link #validate(Budget)} a task may refer to one
 * that comes later; from then on each is checked as it is added.
 */
final class TaskRegistry {

	private final Map<String, PlannedTask> tasks = new LinkedHashMap<>();

	private final Set<ShutdownPhase> over = EnumSet.noneOf(ShutdownPhase.class);

	private final Map<ShutdownPhase, Consumer<PlannedTask>> running = new EnumMap<>(ShutdownPhase.class);

	private volatile ImplicitOrder implicitOrder = (names) -> Map.of();

	private boolean validated;

	void setImplicitOrder(ImplicitOrder implicitOrder) {
		this.implicitOrder = implicitOrder;
	}

	synchronized List<ShutdownManager.Registration> add(List<PlannedTask> added) {
		try {
			for (PlannedTask task : added) {
				put(task);
			}
			if (this.validated) {
				added.forEach(this::check);
			}
		}
		catch (IllegalStateException ex) {
			added.forEach(this::cancel);
			throw ex;
		}
		List<ShutdownManager.Registration> registrations = new ArrayList<>();
		for (PlannedTask task : added) {
			Consumer<PlannedTask> latecomers = this.running.get(task.phase());
			if (latecomers != null) {
				latecomers.accept(task);
			}
			registrations.add(() -> cancel(task));
		}
		return registrations;
	}

	private void put(PlannedTask task) {
		if (this.over.contains(task.phase())) {
			throw new IllegalStateException(
					"Task %s cannot be registered because its phase, %s, is over. ".formatted(task, task.phase())
							+ "Do its work now, or register it for a later phase.");
		}
		PlannedTask namesake = this.tasks.putIfAbsent(task.name(), task);
		if (namesake != null) {
			throw new InvalidPlanException(
					"Two shutdown tasks have the same name: %s and %s.".formatted(namesake, task),
					"Give one of them another name.");
		}
	}

	private void check(PlannedTask task) {
		checkReferences(task);
		if (!task.task().getAfter().isEmpty() && !task.task().getBefore().isEmpty()) {
			graph(tasksOf(task.phase())).requireNoCycle();
		}
	}

	private synchronized boolean cancel(PlannedTask task) {
		return task.claim() && this.tasks.remove(task.name(), task);
	}

	synchronized void validate(Budget budget) {
		for (PlannedTask task : this.tasks.values()) {
			checkReferences(task);
			Duration timeout = task.task().getTimeout();
			if (timeout != null) {
				budget.requireFit(task.phase(), "The timeout of task " + task, timeout);
			}
		}
		for (ShutdownPhase phase : ShutdownPhase.values()) {
			graph(tasksOf(phase)).requireNoCycle();
		}
		this.validated = true;
	}

	private void checkReferences(PlannedTask task) {
		for (String name : task.task().getAfter()) {
			requireOrder(resolve(task, "after", name), task);
		}
		for (String name : task.task().getBefore()) {
			PlannedTask follower = resolve(task, "before", name);
			requireOrder(task, follower);
			if (follower.isClaimed() && this.validated) {
				throw new InvalidPlanException(
						"Task %s is to run before %s, which has begun.".formatted(task, follower),
						"Register it earlier, or remove the 'before' entry.");
			}
		}
	}

	private PlannedTask resolve(PlannedTask task, String attribute, String name) {
		PlannedTask other = this.tasks.get(name);
		if (other == task) {
			throw new InvalidPlanException("Task %s is to run %s itself, which is a cycle.".formatted(task, attribute),
					"Remove the '%s' entry.".formatted(attribute));
		}
		if (other == null) {
			List<String> others = this.tasks.keySet().stream().filter((known) -> !known.equals(task.name())).toList();
			throw new InvalidPlanException(
					"Task %s is to run %s '%s', but no task has that name.".formatted(task, attribute, name),
					Text.suggestion(name, others)
							+ "Correct the name or remove it. A cleanup's default name is beanName.methodName.");
		}
		return other;
	}

	private void requireOrder(PlannedTask first, PlannedTask then) {
		boolean samePhase = first.phase() == then.phase();
		if ((samePhase ? first.stage().compareTo(then.stage()) : first.phase().compareTo(then.phase())) > 0) {
			String why = samePhase ? "it always ends " + first.phase()
					: "its phase, %s, comes after %s".formatted(first.phase(), then.phase());
			throw new InvalidPlanException("Task %s is to run before %s, but %s.".formatted(first, then, why),
					"Change the phase of one of them, or remove the 'after' or 'before' entry.");
		}
	}

	synchronized List<PlannedTask> tasksOf(ShutdownPhase phase) {
		return this.tasks.values().stream().filter((task) -> task.phase() == phase).toList();
	}

	TaskGraph graph(List<PlannedTask> tasks) {
		return new TaskGraph(tasks, this.implicitOrder);
	}

	/**
	 * Return a phase's tasks, and pass on those that are added until it is closed.
	 */
	synchronized List<PlannedTask> open(ShutdownPhase phase, Consumer<PlannedTask> latecomers) {
		this.running.put(phase, latecomers);
		return tasksOf(phase);
	}

	/**
	 * Close a phase, unless a task was added at the last moment.
	 */
	synchronized boolean close(ShutdownPhase phase, BooleanSupplier nothingAdded) {
		if (!nothingAdded.getAsBoolean()) {
			return false;
		}
		this.running.remove(phase);
		this.over.add(phase);
		return true;
	}

}
