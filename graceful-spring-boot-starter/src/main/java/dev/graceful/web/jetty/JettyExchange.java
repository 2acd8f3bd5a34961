package dev.graceful.web.jetty;

import org.eclipse.jetty.server.Request;
import org.jspecify.annotations.Nullable;

import dev.graceful.web.Exchange;
import dev.graceful.web.RequestGate;
import dev.graceful.web.stream.StreamFormat;
import dev.graceful.web.stream.StreamSource;

/**
 * A request on Jetty.
 */
final class JettyExchange extends Exchange {

	private final Request request;

	private volatile boolean clientLeft;

	private volatile boolean handled;

	JettyExchange(@Nullable RequestGate gate, @Nullable JettyConnection connection, Request request) {
		super(gate, connection);
		this.request = request;
		request.addFailureListener(this::failed);
	}

	void failed(Throwable failure) {
		this.clientLeft = true;
		writeOffIfDead();
	}

	@Override
	protected @Nullable StreamSource findSource() {
		return (StreamSource) this.request.getAttribute(StreamSource.ATTRIBUTE);
	}

	void afterHandling() {
		this.handled = true;
		writeOffIfDead();
	}

	// Jetty keeps a stream open whose client left before it began, or was missed by a
	// write.
	private void writeOffIfDead() {
		StreamSource source = (this.handled && this.clientLeft) ? source() : null;
		if (source != null && StreamFormat.of(source.contentType()) != null) {
			writeOff();
		}
	}

}
