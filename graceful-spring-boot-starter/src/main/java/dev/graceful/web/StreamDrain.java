package dev.graceful.web;

import java.time.Duration;
import java.util.ArrayList;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;

import org.apache.commons.logging.Log;
import org.apache.commons.logging.LogFactory;
import org.jspecify.annotations.Nullable;

import dev.graceful.ShutdownContext;
import dev.graceful.engine.Budget;
import dev.graceful.engine.Findings;
import dev.graceful.engine.Text;
import dev.graceful.web.stream.StreamFormat;
import dev.graceful.web.stream.StreamPolicy;
import dev.graceful.web.stream.StreamSource;

/**
 * Ends the event streams among the requests in flight, each when it is due and all of
 * them shortly before the time is out. It has to look for them, because WebFlux tells
 * nobody of a stream that has yet to send its first event. Confined to one thread.
 */
final class StreamDrain {

	private static final Log logger = LogFactory.getLog(StreamDrain.class);

	/**
	 * The time that streams get to end cleanly before connections are cut, at most.
	 */
	private static final Duration LONGEST_NOTICE = Duration.ofMillis(500);

	/**
	 * Lets a stream that has only just opened send what it has.
	 */
	private static final Duration FIRST_WORD = Duration.ofMillis(100);

	private static final int PATHS_IN_WARNING = 5;

	private final Map<Exchange, Stream> streams = new IdentityHashMap<>();

	private final List<String> endedEarly = new ArrayList<>();

	private final StreamPolicy policy;

	private final ContextPaths contextPaths;

	private final DrainExecutor executor;

	private final ShutdownContext context;

	private final Duration notice;

	StreamDrain(StreamPolicy policy, ContextPaths contextPaths, DrainExecutor executor, ShutdownContext context) {
		this.policy = policy;
		this.contextPaths = contextPaths;
		this.executor = executor;
		this.context = context;
		this.notice = Budget.min(LONGEST_NOTICE, context.getTimeLeft().dividedBy(4));
	}

	void look(Exchange exchange, Duration age) {
		try {
			Stream stream = this.streams.computeIfAbsent(exchange, (key) -> recognize(exchange, age));
			if (stream != null && !stream.ended) {
				endIfDue(exchange, stream, age);
			}
		}
		catch (RuntimeException ex) {
			logger.trace("The response is changing or complete, and is looked at again if need be", ex);
		}
	}

	private @Nullable Stream recognize(Exchange exchange, Duration age) {
		StreamSource source = exchange.source();
		StreamFormat format = (source != null) ? StreamFormat.of(source.contentType()) : null;
		if (format == null) {
			return null;
		}
		String path = exchange.path().substring(this.contextPaths.lengthIn(exchange.path()));
		return new Stream(path, this.policy.endableAge(exchange.method(), path, format), age);
	}

	private void endIfDue(Exchange exchange, Stream stream, Duration age) {
		boolean outOfTime = this.context.getTimeLeft().compareTo(this.notice) <= 0;
		if (stream.endableAge == null || (!outOfTime && (age.compareTo(stream.endableAge) < 0
				|| (exchange.isSilent() && age.minus(stream.seenAt).compareTo(FIRST_WORD) < 0)))) {
			return;
		}
		StreamSource source = exchange.source();
		if (source != null && (source.endsBetweenEvents() || exchange.endSoon())) {
			stream.ended = true;
			this.executor.run(source::end);
			if (age.compareTo(stream.endableAge) < 0) {
				this.endedEarly.add(stream.path);
			}
		}
	}

	/**
	 * Warn of the streams that were ended for want of time.
	 */
	void report(Findings findings) {
		if (this.endedEarly.isEmpty()) {
			return;
		}
		// Path parameters can hold a session id.
		String paths = this.endedEarly.stream()
			.map((path) -> Text.line(path.replaceAll(";[^/]*", ""), 200))
			.distinct()
			.sorted()
			.limit(PATHS_IN_WARNING)
			.collect(Collectors.joining(", "));
		int count = this.endedEarly.size();
		findings.warn("%s used up REQUESTS and had to be ended: %s. "
			.formatted((count == 1) ? "An event stream" : count + " event streams", paths)
				+ "Add a subscription to 'graceful.streams.endless-paths' to end it at once, "
				+ "or raise 'graceful.timeout' if an answer needs longer.");
	}

	private static final class Stream {

		private final String path;

		private final @Nullable Duration endableAge;

		private final Duration seenAt;

		private boolean ended;

		private Stream(String path, @Nullable Duration endableAge, Duration seenAt) {
			this.path = path;
			this.endableAge = endableAge;
			this.seenAt = seenAt;
		}

	}

}
