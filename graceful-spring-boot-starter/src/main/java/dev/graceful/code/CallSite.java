package dev.graceful.code;

import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.TimeUnit;
import java.util.function.Function;
import java.util.regex.Pattern;
import java.util.stream.Stream;

import org.springframework.asm.Opcodes;

/**
 * What the code around one line says about whether it will end. A stack cannot: a sleep
 * of a minute and one for ever look the same there.
 *
 * @param loop the loop that the line is in
 * @param waitsForDays whether the line has a constant of a day or more
 */
record CallSite(Loop loop, boolean waitsForDays) {

	private static final Pattern FLAG = Pattern
		.compile("(?i).*(run|stop|clos|shut|activ|alive|interrupt|terminat|exit|quit|cancel).*");

	private static final Pattern WAITING = Pattern
		.compile("(?i)(.*sleep.*|pause|park.*|a?wait|onSpinWait|currentThread|get|of[A-Z].*)");

	static CallSite of(List<MethodSteps.Step> steps, int line) {
		Loop loop = Loop.NONE;
		boolean days = false;
		for (int i = 0; i < steps.size(); i++) {
			MethodSteps.Step step = steps.get(i);
			if (step.line() == line) {
				days |= step.constant() >= TimeUnit.DAYS.toMillis(1) || step.name().matches("DAYS|ofDays|FOREVER");
				loop = (step.isCall() && loop == Loop.NONE) ? loopAround(steps, i) : loop;
			}
		}
		return new CallSite(loop, days);
	}

	// The loop is all that the call leads to and that leads back to the call.
	private static Loop loopAround(List<MethodSteps.Step> steps, int call) {
		Set<Integer> body = reachable(call, (from) -> steps.get(from).next().stream());
		Map<Integer, List<Integer>> previous = new HashMap<>();
		body.forEach((from) -> steps.get(from)
			.next()
			.forEach((to) -> previous.computeIfAbsent(to, (key) -> new ArrayList<>()).add(from)));
		if (!body.contains(call)) {
			return Loop.NONE;
		}
		body.retainAll(reachable(call, (to) -> previous.getOrDefault(to, List.of()).stream()));
		List<Integer> exits = body.stream().filter((step) -> !body.containsAll(steps.get(step).next())).toList();
		if (exits.isEmpty()) {
			return Loop.WITHOUT_EXIT;
		}
		if (!exits.stream().allMatch((exit) -> testsFlag(steps, exit))) {
			return Loop.NONE;
		}
		boolean works = body.stream()
			.filter((step) -> !exits.contains(step + 1))
			.map(steps::get)
			.anyMatch((step) -> step.isCall() && !WAITING.matcher(step.name()).matches());
		return works ? Loop.UNTIL_FLAG : Loop.ONLY_WAITING;
	}

	private static Set<Integer> reachable(int start, Function<Integer, Stream<Integer>> neighbours) {
		Set<Integer> found = new HashSet<>();
		Deque<Integer> open = new ArrayDeque<>(List.of(start));
		while (!open.isEmpty()) {
			neighbours.apply(open.remove()).filter(found::add).forEach(open::add);
		}
		return found;
	}

	// A boolean field or method with a name such as 'running', or an AtomicBoolean in
	// one.
	private static boolean testsFlag(List<MethodSteps.Step> steps, int exit) {
		int opcode = steps.get(exit).opcode();
		if (exit < 1 || (opcode != Opcodes.IFEQ && opcode != Opcodes.IFNE)) {
			return false;
		}
		boolean atomic = exit > 1 && steps.get(exit - 1).name().equals("get");
		return FLAG.matcher(steps.get(exit - (atomic ? 2 : 1)).name()).matches();
	}

	enum Loop {

		/**
		 * None, or one that ends when its work is done.
		 */
		NONE,

		WITHOUT_EXIT,

		/**
		 * It works until somebody tells it to stop.
		 */
		UNTIL_FLAG,

		/**
		 * It does nothing until somebody tells it to stop.
		 */
		ONLY_WAITING

	}

}
