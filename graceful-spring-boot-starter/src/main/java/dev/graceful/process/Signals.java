package dev.graceful.process;

import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.ObjIntConsumer;
import java.util.stream.Collectors;

import org.jspecify.annotations.Nullable;
import sun.misc.Signal;
import sun.misc.SignalHandler;

import org.springframework.util.ClassUtils;
import org.springframework.util.StringUtils;

import dev.graceful.engine.InvalidPlanException;

/**
 * The JVM's signal handlers. Not thread-safe.
 */
public final class Signals {

	private static final List<String> DEFAULTS = List.of("TERM", "INT", "HUP");

	private static final Set<String> UNCATCHABLE = Set.of("KILL", "STOP", "QUIT", "SEGV", "BUS", "ILL", "FPE", "PIPE");

	private static final boolean SUPPORTED = ClassUtils.isPresent("sun.misc.Signal", null);

	private final Map<String, Runnable> installed = new HashMap<>();

	private final ObjIntConsumer<String> listener;

	Signals(ObjIntConsumer<String> listener) {
		this.listener = listener;
	}

	/**
	 * Turn what somebody typed into signal names without their prefix.
	 * @param configured the configured list, or {@code null} for those of the defaults
	 * that this platform has
	 * @throws InvalidPlanException if a signal is unknown or cannot be caught
	 */
	public static Set<String> parse(@Nullable List<String> configured) {
		if (configured == null) {
			return DEFAULTS.stream().filter(Signals::exists).collect(Collectors.toSet());
		}
		Set<String> names = new LinkedHashSet<>();
		for (String entry : StringUtils.tokenizeToStringArray(String.join(",", configured), ", ")) {
			String name = entry.toUpperCase(Locale.ROOT).replaceFirst("^SIG", "");
			if (!exists(name) || UNCATCHABLE.contains(name)) {
				throw new InvalidPlanException(
						"'graceful.signals' lists '%s', which %s.".formatted(entry,
								exists(name) ? "a Java program cannot catch" : "is not a signal on this platform"),
						"List signals by name, such as TERM, INT, HUP or USR1.");
			}
			names.add(name);
		}
		return names;
	}

	private static boolean exists(String name) {
		return SUPPORTED && Native.exists(name);
	}

	/**
	 * Handle exactly these signals, and give all others back to their former handlers.
	 * @return the signals that the JVM would not part with
	 */
	Set<String> handleOnly(Set<String> names) {
		for (String name : Set.copyOf(this.installed.keySet())) {
			if (!names.contains(name)) {
				Objects.requireNonNull(this.installed.remove(name)).run();
			}
		}
		Set<String> refused = new TreeSet<>();
		for (String name : names) {
			try {
				if (!this.installed.containsKey(name)) {
					this.installed.put(name, Native.handle(name, this.listener));
				}
			}
			catch (IllegalArgumentException ex) {
				refused.add(name);
			}
		}
		return refused;
	}

	/**
	 * Loaded only where the runtime has the {@code jdk.unsupported} module.
	 */
	private static final class Native {

		private static boolean exists(String name) {
			try {
				return new Signal(name).getNumber() >= 0;
			}
			catch (IllegalArgumentException ex) {
				return false;
			}
		}

		private static Runnable handle(String name, ObjIntConsumer<String> listener) {
			Signal signal = new Signal(name);
			SignalHandler former = Signal.handle(signal, (received) -> listener.accept(name, received.getNumber()));
			return () -> Signal.handle(signal, former);
		}

	}

}
