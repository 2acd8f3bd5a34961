package dev.graceful.engine;

import java.math.BigDecimal;
import java.time.Duration;
import java.util.Collection;
import java.util.Comparator;
import java.util.Optional;
import java.util.stream.IntStream;

/**
 * Words for logs, reports and error messages.
 */
public final class Text {

	private Text() {
	}

	/**
	 * Write a duration as a person would, such as {@code 40ms} or {@code 2.5s}.
	 */
	public static String of(Duration duration) {
		long millis = duration.toMillis();
		return (Math.abs(millis) < 1000) ? millis + "ms"
				: BigDecimal.valueOf(millis / 10, 2).stripTrailingZeros().toPlainString() + "s";
	}

	/**
	 * Describe a throwable on one line, even one whose own methods throw.
	 */
	public static String of(Throwable error) {
		try {
			return line(error.toString(), 500);
		}
		catch (Throwable ex) {
			return error.getClass().getName();
		}
	}

	/**
	 * Make foreign text safe for one line of a log: bounded, and without characters that
	 * break lines, drive a terminal or reverse the reading order.
	 */
	public static String line(String text, int maxLength) {
		StringBuilder line = new StringBuilder();
		int index = 0;
		for (int count = 0; count < maxLength && index < text.length(); count++) {
			int point = text.codePointAt(index);
			line.appendCodePoint(isPrintable(point) ? point : '?');
			index += Character.charCount(point);
		}
		return (index < text.length()) ? line + "..." : line.toString();
	}

	private static boolean isPrintable(int codePoint) {
		return switch (Character.getType(codePoint)) {
			case Character.CONTROL, Character.FORMAT, Character.SURROGATE, Character.LINE_SEPARATOR,
					Character.PARAGRAPH_SEPARATOR ->
				false;
			default -> true;
		};
	}

	/**
	 * Find the candidate that needs the fewest edits to become the given word.
	 */
	public static Optional<String> nearest(String word, Collection<String> candidates) {
		return candidates.stream().sorted().min(Comparator.comparingInt((candidate) -> distance(word, candidate)));
	}

	/**
	 * Return a sentence that offers the nearest candidate, or nothing if there is none.
	 */
	public static String suggestion(String word, Collection<String> candidates) {
		return nearest(word, candidates).map("Did you mean '%s'? "::formatted).orElse("");
	}

	private static int distance(String from, String to) {
		int[] row = IntStream.rangeClosed(0, to.length()).toArray();
		for (int i = 1; i <= from.length(); i++) {
			int diagonal = row[0];
			row[0] = i;
			for (int j = 1; j <= to.length(); j++) {
				int replace = diagonal + ((from.charAt(i - 1) == to.charAt(j - 1)) ? 0 : 1);
				diagonal = row[j];
				row[j] = Math.min(replace, Math.min(row[j], row[j - 1]) + 1);
			}
		}
		return row[to.length()];
	}

}
