package dev.graceful.web.jetty;

import java.util.Objects;

import org.eclipse.jetty.http.HttpHeader;
import org.eclipse.jetty.http.HttpStatus;
import org.eclipse.jetty.io.Content;
import org.eclipse.jetty.server.Handler;
import org.eclipse.jetty.server.Request;
import org.eclipse.jetty.server.Response;
import org.eclipse.jetty.util.Callback;
import org.jspecify.annotations.Nullable;

import dev.graceful.web.RequestGate;

/**
 * Begins each request's exchange, and refuses those that come too late.
 */
final class AdmissionHandler extends Handler.Wrapper {

	private final JettyConnections connections;

	private final @Nullable RequestGate gate;

	AdmissionHandler(Handler handler, JettyConnections connections, @Nullable RequestGate gate) {
		super(handler);
		this.connections = connections;
		this.gate = gate;
	}

	@Override
	public boolean handle(Request request, Response response, Callback callback) throws Exception {
		JettyConnection connection = this.connections.find(request.getConnectionMetaData().getConnection());
		JettyExchange exchange = JettyExchange.begin(this.gate, connection, request, response);
		if (exchange.admit(request.getMethod(), Objects.requireNonNullElse(request.getHttpURI().getPath(), ""))) {
			boolean handled = super.handle(request, response, callback);
			exchange.afterHandling();
			return handled;
		}
		response.setStatus(HttpStatus.SERVICE_UNAVAILABLE_503);
		response.getHeaders().put(HttpHeader.RETRY_AFTER, RequestGate.RETRY_AFTER_SECONDS);
		response.getHeaders().put(HttpHeader.CONTENT_TYPE, "text/plain");
		Content.Sink.write(response, true, RequestGate.REFUSAL, callback);
		return true;
	}

}
