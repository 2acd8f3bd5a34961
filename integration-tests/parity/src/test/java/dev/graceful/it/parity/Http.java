package dev.graceful.it.parity;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.time.Duration;
import java.util.List;
import java.util.Objects;

import dev.graceful.testing.ForkedApp;
import dev.graceful.testing.HttpConnection;
import dev.graceful.testing.Side;

import static org.awaitility.Awaitility.await;

/**
 * What a client sees, in words that can be compared.
 */
final class Http {

	static void compare(Side side, int port, String method, String path, String... headers) {
		HttpConnection.Response response = HttpConnection.once(port, method, path, headers);
		response.headers().remove("Date");
		response.headers()
			.computeIfPresent("Content-Length", (name, length) -> response.status() >= 400 ? "any" : length);
		response.headers().computeIfPresent("Set-Cookie", (name, cookie) -> cookie.replaceFirst("=[^;]*", ""));
		side.saw(method + " " + path + " " + List.of(headers),
				response.toString()
					.replaceAll("\"(timestamp|requestId)\":\"[^\"]*\"", "")
					.replace(Integer.toString(port), "<port>"));
	}

	/**
	 * Send a request, and wait until its handler is under way.
	 */
	static HttpConnection begin(ForkedApp app, String prefix, String path) throws IOException {
		HttpConnection connection = new HttpConnection(app.port()).send("GET", prefix + path, "");
		app.awaitOutput("began " + path);
		return connection;
	}

	/**
	 * Send a request during {@code REQUESTS}, whose beginning closes a connection that
	 * has yet to carry one.
	 */
	static HttpConnection.Response probe(ForkedApp app, String path) {
		app.awaitOutput("REQUESTS begins");
		return await().pollDelay(Duration.ZERO)
			.ignoreException(UncheckedIOException.class)
			.until(() -> HttpConnection.get(app.port(), path), Objects::nonNull);
	}

	static void awaitRefusal(ForkedApp app, String path) {
		await().pollDelay(Duration.ZERO).until(() -> probe(app, path).status() == 503);
	}

	/**
	 * Say how a stream of the events that {@link Streams} makes has ended.
	 */
	static String ending(HttpConnection stream) {
		try (stream) {
			HttpConnection.Response response = stream.receive();
			String rest = response.body().replaceAll("(data: ?\\{\"n\":1}\n\n|(?<!: ?)\\{\"n\":1}\n)", "");
			return response.status() + (rest.isEmpty() ? " whole" : " with the rest '" + rest + "'");
		}
		catch (IOException ex) {
			return "cut";
		}
	}

}
