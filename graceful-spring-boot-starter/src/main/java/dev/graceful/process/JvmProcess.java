package dev.graceful.process;

import java.util.HashSet;
import java.util.List;
import java.util.OptionalInt;
import java.util.Set;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicReference;

import org.jspecify.annotations.Nullable;

/**
 * What the applications of one JVM share: the signal handlers, a shutdown hook and the
 * one exit. A signal stops them all, and the JVM exits when the last has stopped.
 */
final class JvmProcess {

	static final JvmProcess INSTANCE = new JvmProcess();

	/**
	 * Shells and launchers pass on a signal that the whole process group got as well.
	 */
	private static final long SAME_SIGNAL_WITHIN = TimeUnit.SECONDS.toNanos(1);

	private final List<ApplicationProcess> members = new CopyOnWriteArrayList<>();

	private final Signals signals = new Signals(this::onSignal);

	private final Thread hook = new Thread(this::onExit, "graceful-hook");

	private final AtomicReference<@Nullable Long> firstSignal = new AtomicReference<>();

	private boolean hooked;

	private int exitCode;

	private JvmProcess() {
	}

	/**
	 * Add an application, or take note of its new settings.
	 * @return the signals that cannot be handled
	 */
	synchronized Set<String> join(ApplicationProcess application) {
		if (!this.members.contains(application)) {
			this.members.add(application);
		}
		if (!this.hooked && !isExiting()) {
			Runtime.getRuntime().addShutdownHook(this.hook);
			this.hooked = true;
		}
		return handleSignals();
	}

	synchronized void leave(ApplicationProcess application) {
		this.members.remove(application);
		handleSignals();
	}

	private Set<String> handleSignals() {
		Set<String> names = new HashSet<>();
		for (ApplicationProcess member : this.members) {
			names.addAll(member.settings().signals());
		}
		return this.signals.handleOnly(names);
	}

	private void onSignal(String name, int number) {
		long now = System.nanoTime();
		Long first = this.firstSignal.compareAndExchange(null, now);
		List<ApplicationProcess> members = List.copyOf(this.members);
		if (members.isEmpty()) {
			// The last application closed as the signal arrived.
			System.exit(128 + number);
		}
		else if ((first != null)
				? now - first > SAME_SIGNAL_WITHIN && members.get(0).settings().forcesWhenRepeated("SIG" + name)
				: members.get(0).settings().forceOnFirstSignal()) {
			members.get(members.size() - 1).force("SIG" + name);
		}
		else if (first == null) {
			stop(members, "SIG" + name, number);
		}
	}

	private void stop(List<ApplicationProcess> members, String signal, int number) {
		try {
			members.forEach(ApplicationProcess::willEnd);
			members.forEach((member) -> member.onSignal(signal, number));
		}
		catch (Throwable ex) {
			// As the JVM's own handler would, so that the signal is not lost.
			System.exit(128 + number);
		}
	}

	private void onExit() {
		List<ApplicationProcess> members = List.copyOf(this.members);
		for (ApplicationProcess member : members) {
			member.onJvmExit();
		}
		for (ApplicationProcess member : members) {
			member.awaitEnd();
		}
	}

	List<ApplicationProcess> members() {
		return this.members;
	}

	/**
	 * Return whether ending the JVM would take down no application that means to go on.
	 */
	boolean mayEnd(ApplicationProcess application) {
		for (ApplicationProcess member : this.members) {
			if (!member.isEnding() && !application.descendsFrom(member)) {
				return false;
			}
		}
		return true;
	}

	/**
	 * Take note that an application has stopped.
	 * @return the code to exit with, if it was the last
	 */
	synchronized OptionalInt stopped(ApplicationProcess application, int exitCode) {
		if (!mayEnd(application)) {
			leave(application);
			return OptionalInt.empty();
		}
		this.exitCode = Math.max(this.exitCode, exitCode);
		for (ApplicationProcess member : this.members) {
			if (member != application && member.isEnding()) {
				leave(application);
				return OptionalInt.empty();
			}
		}
		return OptionalInt.of((exitCode < 0) ? exitCode : this.exitCode);
	}

	static boolean isExiting() {
		try {
			Runtime.getRuntime().removeShutdownHook(new Thread("graceful-probe"));
			return false;
		}
		catch (IllegalStateException ex) {
			return true;
		}
	}

}
