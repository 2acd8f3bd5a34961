package dev.graceful.web.stream;

import java.time.Duration;
import java.util.List;

import org.jspecify.annotations.Nullable;

import org.springframework.http.MediaType;
import org.springframework.http.server.PathContainer;
import org.springframework.web.util.pattern.PathPattern;
import org.springframework.web.util.pattern.PathPatternParser;
import org.springframework.web.util.pattern.PatternParseException;

import dev.graceful.engine.Budget;
import dev.graceful.engine.InvalidPlanException;

/**
 * Tells a subscription, which may be ended, from an answer, which may not.
 */
public final class StreamPolicy {

	private static final List<MediaType> JSON_STREAMS = MediaType
		.parseMediaTypes("application/x-ndjson, application/*+x-ndjson, application/jsonl, application/stream+json");

	private final List<PathPattern> endlessPaths;

	private final Duration maxAge;

	public StreamPolicy(List<String> endlessPaths, Duration maxAge) {
		Budget.requireInRange("graceful.streams.max-age", maxAge, Duration.ZERO);
		this.endlessPaths = endlessPaths.stream()
			.map(String::strip)
			.filter((path) -> !path.isEmpty())
			.map(StreamPolicy::parse)
			.toList();
		this.maxAge = maxAge;
	}

	private static PathPattern parse(String pattern) {
		PathPatternParser parser = PathPatternParser.defaultInstance;
		try {
			return parser.parse(parser.initFullPathPattern(pattern));
		}
		catch (PatternParseException ex) {
			throw new InvalidPlanException(
					"'%s' in 'graceful.streams.endless-paths' is not a path pattern: %s.".formatted(pattern,
							ex.getMessage()),
					"Write it as in a request mapping, such as /events/** or /rooms/{id}/feed.");
		}
	}

	/**
	 * Return the age from which a response may be ended.
	 * @param path its path inside the application
	 * @param type its content type
	 * @return the age, or {@code null} if it must be left to finish
	 */
	@Nullable Duration endableAge(PathContainer path, @Nullable MediaType type) {
		boolean events = MediaType.TEXT_EVENT_STREAM.includes(type);
		if (!events && JSON_STREAMS.stream().noneMatch((stream) -> stream.includes(type))) {
			return null;
		}
		if (this.endlessPaths.stream().anyMatch((pattern) -> pattern.matches(path))) {
			return Duration.ZERO;
		}
		// A JSON stream is as often an export, whose client would take a clean end for
		// the last record.
		return events ? this.maxAge : null;
	}

}
