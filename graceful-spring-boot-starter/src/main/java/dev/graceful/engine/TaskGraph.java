package dev.graceful.engine;

import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Consumer;
import java.util.stream.Collectors;

/**
 * Who waits for whom in one phase. Nothing here recurses, so a chain may be of any
 * length.
 */
final class TaskGraph {

	private final Map<String, Node> nodes = new LinkedHashMap<>();

	TaskGraph(List<PlannedTask> tasks, ImplicitOrder implicitOrder) {
		for (PlannedTask task : tasks) {
			this.nodes.put(task.name(), new Node(task));
		}
		for (Map.Entry<String, Set<String>> implied : implicitOrder.followers(this.nodes.keySet()).entrySet()) {
			for (String then : implied.getValue()) {
				link(implied.getKey(), then, Link.DEPENDENCY);
			}
		}
		for (PlannedTask task : tasks) {
			for (String first : task.task().getAfter()) {
				link(first, task.name(), Link.STATED);
			}
			for (String then : task.task().getBefore()) {
				link(task.name(), then, Link.STATED);
			}
			if (task.stage() != Stage.MAIN) {
				linkEarlierStages(tasks, task);
			}
		}
	}

	private void linkEarlierStages(List<PlannedTask> tasks, PlannedTask then) {
		for (PlannedTask first : tasks) {
			if (first.stage().compareTo(then.stage()) < 0) {
				link(first.name(), then.name(), Link.STAGE);
			}
		}
	}

	private void link(String first, String then, Link link) {
		Node from = this.nodes.get(first);
		Node to = this.nodes.get(then);
		if (from != null && to != null) {
			from.followers.add(to);
			to.leaders.put(from, link);
		}
	}

	/**
	 * Refuse an order that no run could keep.
	 */
	void requireNoCycle() {
		List<Step> cycle = findCycle(sortAcyclicPart());
		if (!cycle.isEmpty()) {
			throw new InvalidPlanException(
					"Shutdown tasks wait for each other in a cycle: "
							+ cycle.stream().map(Step::toString).collect(Collectors.joining("; ")) + ".",
					"Remove one of these 'after' or 'before' entries, or move a task to another phase.");
		}
	}

	/**
	 * List the tasks, each after those it waits for. A cycle that arose after the start,
	 * through a lazy bean for one, is cut at its weakest link so that every task runs.
	 */
	List<Node> sort(Consumer<String> warnings) {
		List<Node> sorted = sortAcyclicPart();
		while (sorted.size() < this.nodes.size()) {
			Step cut = Collections.min(findCycle(sorted), Comparator.comparing(Step::link));
			warnings.accept("To break a cycle, it was ignored that " + cut);
			cut.leader.followers.remove(cut.waiter);
			cut.waiter.leaders.remove(cut.leader);
			sorted = sortAcyclicPart();
		}
		return sorted;
	}

	private List<Node> sortAcyclicPart() {
		Map<Node, Integer> passed = new HashMap<>();
		List<Node> sorted = new ArrayList<>();
		for (Node node : this.nodes.values()) {
			if (node.leaders.isEmpty()) {
				sorted.add(node);
			}
		}
		for (int i = 0; i < sorted.size(); i++) {
			for (Node follower : sorted.get(i).followers) {
				if (passed.merge(follower, 1, Integer::sum) == follower.leaders.size()) {
					sorted.add(follower);
				}
			}
		}
		return sorted;
	}

	// Every node that could not be sorted waits for another such node, so the walk must
	// loop.
	private List<Step> findCycle(List<Node> sorted) {
		if (sorted.size() == this.nodes.size()) {
			return List.of();
		}
		Set<Node> left = new LinkedHashSet<>(this.nodes.values());
		sorted.forEach(left::remove);
		Map<Node, Step> walk = new LinkedHashMap<>();
		Node node = left.iterator().next();
		while (!walk.containsKey(node)) {
			Map.Entry<Node, Link> leader = node.leaders.entrySet()
				.stream()
				.filter((entry) -> left.contains(entry.getKey()))
				.findFirst()
				.orElseThrow();
			walk.put(node, new Step(node, leader.getKey(), leader.getValue()));
			node = leader.getKey();
		}
		Node start = node;
		return walk.values().stream().dropWhile((step) -> step.waiter != start).toList();
	}

	static final class Node {

		final PlannedTask task;

		final Set<Node> followers = new LinkedHashSet<>();

		private final Map<Node, Link> leaders = new LinkedHashMap<>();

		private Node(PlannedTask task) {
			this.task = task;
		}

	}

	private enum Link {

		DEPENDENCY, STATED, STAGE

	}

	private record Step(Node waiter, Node leader, Link link) {

		@Override
		public String toString() {
			return this.waiter.task + " waits for " + this.leader.task
					+ ((this.link == Link.DEPENDENCY) ? ", whose bean depends on its bean" : "");
		}

	}

}
