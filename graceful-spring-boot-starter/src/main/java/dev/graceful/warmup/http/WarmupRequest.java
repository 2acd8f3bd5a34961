package dev.graceful.warmup.http;

import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.util.HexFormat;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.regex.Pattern;

import org.jspecify.annotations.Nullable;

import org.springframework.core.io.ResourceLoader;
import org.springframework.util.ResourceUtils;

import dev.graceful.engine.InvalidPlanException;
import dev.graceful.engine.Text;

/**
 * A request as it was configured, checked so that it can go nowhere but to this process.
 *
 * @param method its method
 * @param target its encoded path and query
 * @param headers its headers
 * @param body its body
 * @param status the status that is expected, or {@code null} for any of 2xx
 */
public record WarmupRequest(String method, String target, Map<String, String> headers, byte[] body,
		@Nullable Integer status) {

	private static final Pattern ELSEWHERE = Pattern.compile("[\\w+.-]+:.*|[/\\\\]{2}.*|\\[.*");

	private static final Pattern TOKEN = Pattern.compile("[\\w!#$%&'*+.^`|~-]+");

	private static final Pattern CONTROL = Pattern.compile("[\\p{Cntrl}&&[^\t]]");

	private static final Set<String> METHODS = Set.of("GET", "HEAD", "POST", "PUT", "PATCH", "DELETE", "OPTIONS",
			"QUERY");

	private static final Set<String> FRAMING = Set.of("content-length", "transfer-encoding", "upgrade", "expect");

	public static String method(String property, String value) {
		String method = value.strip().toUpperCase(Locale.ROOT);
		if (!METHODS.contains(method)) {
			throw invalid(property, "is '%s', which is no HTTP method".formatted(Text.line(value, 50)),
					"Use one of %s.".formatted(String.join(", ", new TreeSet<>(METHODS))));
		}
		return method;
	}

	public static String target(String property, @Nullable String value) {
		String path = (value != null) ? value.strip() : "";
		if (path.isEmpty() || CONTROL.matcher(path).find()) {
			throw invalid(property, path.isEmpty() ? "is missing" : "has a control character",
					"Give a path such as /orders?page=1.");
		}
		if (ELSEWHERE.matcher(path).matches()) {
			throw invalid(property, "is a URL, but warm-up requests go only to this process",
					"Leave out the scheme, host and port, as in /orders?page=1.");
		}
		if (path.replaceFirst("\\?.*", "").matches(".*[{}*].*")) {
			throw invalid(property, "is a pattern or has a placeholder that was not resolved",
					"Give one real path, such as /orders/1.");
		}
		return encode((path.startsWith("/") ? path : "/" + path).replaceFirst("#.*", ""));
	}

	// What is encoded already stays as it is.
	private static String encode(String target) {
		return Pattern.compile("[^\\w!$&'()*+,./:;=?@~%-]+|%(?!\\p{XDigit}{2})")
			.matcher(target)
			.replaceAll((match) -> HexFormat.of()
				.withPrefix("%")
				.withUpperCase()
				.formatHex(match.group().getBytes(StandardCharsets.UTF_8)));
	}

	public static Map<String, String> headers(String property, Map<String, String> values) {
		Map<String, String> headers = new TreeMap<>(String.CASE_INSENSITIVE_ORDER);
		values.forEach((key, value) -> {
			// The name of an environment variable has no dashes.
			String name = key.strip().replace('.', '-');
			String where = property + "." + Text.line(key, 100);
			if (!TOKEN.matcher(name).matches() || CONTROL.matcher(value.strip()).find()) {
				throw invalid(where, "is no valid header",
						"Give a name without spaces or colons, and a value on one line.");
			}
			if (FRAMING.contains(name.toLowerCase(Locale.ROOT)) || name.equalsIgnoreCase(WarmupMark.HEADER)) {
				throw invalid(where, "is a header that the warm-up decides on", "Remove it.");
			}
			headers.put(name, value.strip());
		});
		return headers;
	}

	/**
	 * Read a body that is given inline, or as a {@code classpath:} or {@code file:}
	 * location.
	 */
	public static byte[] body(String property, String value, ResourceLoader resources) {
		String location = value.strip();
		if (!location.startsWith(ResourceUtils.CLASSPATH_URL_PREFIX)
				&& !location.startsWith(ResourceUtils.FILE_URL_PREFIX)) {
			return value.getBytes(StandardCharsets.UTF_8);
		}
		try {
			return resources.getResource(location).getContentAsByteArray();
		}
		catch (IOException ex) {
			throw invalid(property, "names %s, which cannot be read".formatted(Text.line(location, 200)),
					"Correct the location, or give the body inline.");
		}
	}

	public static InvalidPlanException invalid(String property, String problem, String fix) {
		return new InvalidPlanException("'%s' %s.".formatted(property, problem), fix);
	}

	/**
	 * Return the target without its query, which can hold a key.
	 */
	String path() {
		return this.target.replaceFirst("\\?.*", "");
	}

}
