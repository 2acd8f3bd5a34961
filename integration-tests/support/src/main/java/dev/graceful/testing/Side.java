package dev.graceful.testing;

import java.time.Duration;
import java.util.Map;
import java.util.TreeMap;
import java.util.UUID;
import java.util.regex.Pattern;

import org.jspecify.annotations.Nullable;

/**
 * One of the two runs of a {@link Parity} scenario.
 */
public final class Side {

	private static final Pattern SEEN = Pattern.compile("^seen ([^=\\n]+)=(.*)$", Pattern.MULTILINE);

	private static final Pattern STEPPED_ASIDE = Pattern
		.compile("A library is not as .*|The messages of .* are not counted");

	private final String id = "p" + UUID.randomUUID().toString().substring(0, 8);

	private final Map<String, String> seen = new TreeMap<>();

	private final boolean starter;

	private Duration timeToExit = Duration.ZERO;

	Side(boolean starter) {
		this.starter = starter;
	}

	public boolean hasStarter() {
		return this.starter;
	}

	/**
	 * Return a name for topics, queues and files that no other run shares.
	 */
	public String id() {
		return this.id;
	}

	/**
	 * Give an application this side's class path, and its id as {@code it.id}.
	 */
	public Fork prepare(Fork fork) {
		return (this.starter ? fork : fork.withoutStarter()).properties("it.id=" + this.id);
	}

	/**
	 * Record something that can be seen from outside.
	 */
	public void saw(String what, @Nullable Object value) {
		this.seen.put(what, String.valueOf(value).replace(this.id, "<id>"));
	}

	/**
	 * Send SIGTERM, and {@linkplain #awaitExit await the exit}.
	 */
	public void stop(ForkedApp app) {
		app.signal("TERM");
		awaitExit(app);
	}

	/**
	 * Wait for an application that has been signalled. Record its {@code exit}, and each
	 * line {@code seen what=value} that it printed.
	 */
	public void awaitExit(ForkedApp app) {
		int code = app.awaitExit();
		this.timeToExit = app.timeToExit();
		saw("exit", (code == (this.starter ? 0 : 143)) ? "clean" : code);
		STEPPED_ASIDE.matcher(app.output()).results().forEach((line) -> saw("stepped aside", line.group()));
		SEEN.matcher(app.output()).results().forEach((line) -> saw(line.group(1), line.group(2)));
	}

	Map<String, String> seen() {
		return this.seen;
	}

	Duration timeToExit() {
		return this.timeToExit;
	}

}
