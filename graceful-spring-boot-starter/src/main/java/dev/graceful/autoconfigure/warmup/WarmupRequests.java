package dev.graceful.autoconfigure.warmup;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

import org.springframework.core.io.ResourceLoader;
import org.springframework.util.StringUtils;

import dev.graceful.autoconfigure.properties.WarmupProperties;
import dev.graceful.warmup.http.WarmupRequest;

/**
 * Turns the properties into requests, and names the property that is wrong.
 */
final class WarmupRequests {

	private static final Pattern WITH_METHOD = Pattern.compile("([A-Za-z]+)\\s+(/.*|\\w+://.*)", Pattern.DOTALL);

	private WarmupRequests() {
	}

	static List<WarmupRequest> of(WarmupProperties properties, ResourceLoader resources) {
		List<WarmupRequest> requests = new ArrayList<>();
		for (int i = 0; i < properties.getPaths().size(); i++) {
			String path = properties.getPaths().get(i);
			if (StringUtils.hasText(path)) {
				requests.add(get("graceful.warmup.paths[%d]".formatted(i), path));
			}
		}
		for (int i = 0; i < properties.getRequests().size(); i++) {
			requests
				.add(request("graceful.warmup.requests[%d].".formatted(i), properties.getRequests().get(i), resources));
		}
		return requests;
	}

	private static WarmupRequest get(String property, String path) {
		Matcher line = WITH_METHOD.matcher(path.strip());
		if (line.matches() && !"GET".equalsIgnoreCase(line.group(1))) {
			throw WarmupRequest.invalid(property, "names a method other than GET",
					"Move it to 'graceful.warmup.requests'.");
		}
		return new WarmupRequest("GET", WarmupRequest.target(property, line.matches() ? line.group(2) : path), Map.of(),
				new byte[0], null);
	}

	private static WarmupRequest request(String prefix, WarmupProperties.Request request, ResourceLoader resources) {
		if (request.getPath() != null && WITH_METHOD.matcher(request.getPath().strip()).matches()) {
			throw WarmupRequest.invalid(prefix + "path", "begins with a method",
					"Move that to '%smethod'.".formatted(prefix));
		}
		Integer status = request.getStatus();
		if (status != null && (status < 200 || status > 599)) {
			throw WarmupRequest.invalid(prefix + "status", "is " + status, "Give a status from 200 to 599.");
		}
		byte[] body = WarmupRequest.body(prefix + "body", Objects.requireNonNullElse(request.getBody(), ""), resources);
		String method = StringUtils.hasText(request.getMethod())
				? WarmupRequest.method(prefix + "method", request.getMethod()) : (body.length > 0) ? "POST" : "GET";
		return new WarmupRequest(method, WarmupRequest.target(prefix + "path", request.getPath()),
				WarmupRequest.headers(prefix + "headers", request.getHeaders()), body, status);
	}

}
