package dev.graceful.web;

import java.util.Arrays;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.regex.Pattern;

import org.springframework.http.server.PathContainer;
import org.springframework.util.StringUtils;
import org.springframework.web.util.pattern.PathPattern;
import org.springframework.web.util.pattern.PathPatternParser;

/**
 * Recognises the requests on the main port that Actuator will answer. Only its real
 * operations count, and only when spelt plainly, so no other request can pass as one.
 */
public final class ActuatorRoutes {

	/**
	 * Whatever a server and Spring might read differently.
	 */
	private static final Pattern AMBIGUOUS = Pattern.compile("[;%\\\\]|//|/\\.\\.?(/|$)");

	private final List<Route> routes = new CopyOnWriteArrayList<>();

	private volatile String[] prefixes = {};

	/**
	 * Add a route, from one thread at a time.
	 * @param method the HTTP method
	 * @param pattern the path pattern, relative to the context path
	 */
	public void add(String method, String pattern) {
		String path = ("/" + pattern).replaceAll("/+", "/").replaceFirst("(?<=.)/$", "");
		this.routes.add(new Route(method, PathPatternParser.defaultInstance.parse(path)));
		String prefix = path.replaceFirst("/?[{*].*", "");
		if (Arrays.stream(this.prefixes).noneMatch(prefix::startsWith)) {
			this.prefixes = StringUtils.addStringToArray(this.prefixes, prefix);
		}
	}

	/**
	 * Return whether a request is one of Actuator's. Allocates nothing if it plainly is
	 * not.
	 * @param method the request's method
	 * @param target its raw path, with or without the query
	 * @param offset the length of the context path at its start
	 */
	public boolean matches(String method, String target, int offset) {
		for (String prefix : this.prefixes) {
			if (target.startsWith(prefix, offset)) {
				String path = Exchange.before('?', target);
				return !AMBIGUOUS.matcher(path).region(offset, path.length()).find() && matches(
						"HEAD".equals(method) ? "GET" : method, PathContainer.parsePath(path.substring(offset)));
			}
		}
		return false;
	}

	private boolean matches(String method, PathContainer path) {
		return this.routes.stream().anyMatch((route) -> route.method.equals(method) && route.pattern.matches(path));
	}

	private record Route(String method, PathPattern pattern) {
	}

}
