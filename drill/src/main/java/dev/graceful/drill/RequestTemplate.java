package dev.graceful.drill;

import java.net.InetSocketAddress;
import java.net.URI;
import java.net.URISyntaxException;
import java.nio.charset.StandardCharsets;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

import org.apache.hc.core5.http.ClassicHttpRequest;
import org.apache.hc.core5.http.io.entity.ByteArrayEntity;
import org.apache.hc.core5.http.message.BasicClassicHttpRequest;
import org.jspecify.annotations.Nullable;

/**
 * A request to be sent many times, each with its own {@code {id}}.
 */
record RequestTemplate(String method, URI url, List<Map.Entry<String, String>> headers, @Nullable String body) {

	private static final String ID = "{id}";

	/** Braces are not legal in a URI, so there the placeholder is held escaped. */
	private static final String ID_IN_URL = "%7Bid%7D";

	private static final String TOKEN = "[\\w!#$%&'*+.^`|~-]+";

	private static final Pattern HEADER = Pattern.compile("(" + TOKEN + "):([\\t\\x20-\\x7e]*)");

	static RequestTemplate of(@Nullable String method, String url, List<String> headers, @Nullable String body) {
		String verb = (method != null) ? method.toUpperCase(Locale.ROOT) : (body != null) ? "POST" : "GET";
		BadOptionException.unless(verb.matches(TOKEN), "--method must be one word, such as POST.");
		return new RequestTemplate(verb, parseUrl("--url", null, url.replace(ID, ID_IN_URL)),
				parseHeaders("--header", headers), body);
	}

	RequestTemplate probe(String option, String pathOrUrl, List<String> headers) {
		return new RequestTemplate("GET", parseUrl(option, this.url.resolve("/"), pathOrUrl),
				parseHeaders("--probe-header", headers), null);
	}

	InetSocketAddress address() {
		return new InetSocketAddress(this.url.getHost(), (this.url.getPort() != -1) ? this.url.getPort() : 80);
	}

	/** The method and the path, without the query, which may hold a secret. */
	String describe() {
		return this.method + " " + path().replace(ID_IN_URL, ID);
	}

	ClassicHttpRequest create(String id) {
		String query = (this.url.getRawQuery() != null) ? "?" + this.url.getRawQuery() : "";
		ClassicHttpRequest request = new BasicClassicHttpRequest(this.method, null, null,
				(path() + query).replace(ID_IN_URL, id));
		this.headers.forEach((header) -> request.addHeader(header.getKey(), header.getValue().replace(ID, id)));
		addIfAbsent(request, "Host", this.url.getRawAuthority());
		if (this.body != null) {
			byte[] bytes = this.body.replace(ID, id).getBytes(StandardCharsets.UTF_8);
			addIfAbsent(request, "Content-Type", "application/json");
			request.addHeader("Content-Length", bytes.length);
			request.setEntity(new ByteArrayEntity(bytes, null));
		}
		else if (Set.of("POST", "PUT", "PATCH").contains(this.method)) {
			request.addHeader("Content-Length", 0);
		}
		return request;
	}

	private String path() {
		return this.url.getRawPath().isEmpty() ? "/" : this.url.getRawPath();
	}

	private static void addIfAbsent(ClassicHttpRequest request, String name, String value) {
		if (!request.containsHeader(name)) {
			request.addHeader(name, value);
		}
	}

	private static URI parseUrl(String option, @Nullable URI base, String text) {
		try {
			URI url = new URI(new URI(text).toASCIIString());
			url = (base != null) ? base.resolve(url) : url;
			BadOptionException.unless(
					"http".equalsIgnoreCase(url.getScheme()) && url.getHost() != null && url.getPort() <= 65_535,
					option + " must be a plain HTTP URL such as http://127.0.0.1:8080/orders, not '" + text + "'.");
			BadOptionException.unless(url.getUserInfo() == null,
					option + " cannot hold a user name. Use --header='Authorization: ...'.");
			return url;
		}
		catch (URISyntaxException ex) {
			throw new BadOptionException(option + " is not a URL: " + ex.getMessage());
		}
	}

	private static List<Map.Entry<String, String>> parseHeaders(String option, List<String> headers) {
		return headers.stream().map((header) -> parseHeader(option, header)).toList();
	}

	private static Map.Entry<String, String> parseHeader(String option, String text) {
		Matcher matcher = HEADER.matcher(text);
		BadOptionException.unless(matcher.matches(),
				option + " must be one line of ASCII, such as 'Accept: text/plain'.");
		String name = matcher.group(1);
		BadOptionException.unless(!name.matches("(?i)Content-Length|Transfer-Encoding"),
				option + " cannot set " + name + ": the drill works it out from --body.");
		return Map.entry(name, matcher.group(2).strip());
	}

}
