package dev.graceful.web.stream;

import org.jspecify.annotations.Nullable;

/**
 * The formats that can be ended between two events.
 */
public enum StreamFormat {

	SERVER_SENT_EVENTS, JSON_LINES;

	/**
	 * Recognise a {@code Content-Type}. Every response passes here, so it is not parsed.
	 */
	public static @Nullable StreamFormat of(@Nullable String contentType) {
		if (contentType == null) {
			return null;
		}
		int end = contentType.indexOf(';');
		end = (end >= 0) ? end : contentType.length();
		while (end > 0 && contentType.charAt(end - 1) == ' ') {
			end--;
		}
		if (endsWith(contentType, end, "text/event-stream")) {
			return SERVER_SENT_EVENTS;
		}
		return (endsWith(contentType, end, "x-ndjson") || endsWith(contentType, end, "application/jsonl")
				|| endsWith(contentType, end, "application/stream+json")) ? JSON_LINES : null;
	}

	private static boolean endsWith(String text, int end, String suffix) {
		return text.regionMatches(true, end - suffix.length(), suffix, 0, suffix.length());
	}

}
