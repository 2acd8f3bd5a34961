package dev.graceful.web.servlet;

import java.io.IOException;
import java.io.PrintWriter;
import java.util.Objects;

import jakarta.servlet.ServletOutputStream;
import jakarta.servlet.http.HttpServletRequest;
import jakarta.servlet.http.HttpServletResponse;
import jakarta.servlet.http.HttpServletResponseWrapper;
import org.jspecify.annotations.Nullable;

import org.springframework.http.HttpHeaders;

import dev.graceful.web.Exchange;
import dev.graceful.web.stream.EventCutter;

/**
 * The response in a foreign container. It asks the client to drop its connection if the
 * drain has begun by the time it is written: otherwise the client of a slow request would
 * send its next one into a connection that is being closed.
 */
final class DrainingResponse extends HttpServletResponseWrapper {

	private final HttpServletRequest request;

	private final Exchange exchange;

	private volatile @Nullable EventOutputStream events;

	DrainingResponse(HttpServletRequest request, HttpServletResponse response, Exchange exchange) {
		super(response);
		this.request = request;
		this.exchange = exchange;
	}

	void shed() {
		if (this.exchange.shouldShed(getStatus()) && !isCommitted() && this.request.getProtocol().startsWith("HTTP/1.")
				&& !mayUpgrade()) {
			setHeader(HttpHeaders.CONNECTION, "close");
		}
	}

	// The JDK's client and Apache's offer these two with every request. If the request
	// has
	// got here on HTTP/1, the container has declined.
	private boolean mayUpgrade() {
		String upgrade = this.request.getHeader(HttpHeaders.UPGRADE);
		return upgrade != null && !upgrade.equals("h2c") && !upgrade.startsWith("TLS/");
	}

	@Override
	public ServletOutputStream getOutputStream() throws IOException {
		shed();
		ServletOutputStream own = super.getOutputStream();
		boolean opaque = containsHeader(HttpHeaders.CONTENT_LENGTH) || containsHeader(HttpHeaders.CONTENT_ENCODING);
		this.exchange.bodyBegins(opaque ? null : getContentType());
		EventCutter cutter = this.exchange.cutter();
		if (cutter == null) {
			return own;
		}
		EventOutputStream events = Objects.requireNonNullElseGet(this.events, () -> new EventOutputStream(own, cutter));
		this.events = events;
		return events;
	}

	@Override
	public PrintWriter getWriter() throws IOException {
		shed();
		this.exchange.bodyBegins(null);
		return super.getWriter();
	}

	@Override
	public void flushBuffer() throws IOException {
		shed();
		super.flushBuffer();
	}

	// An asynchronous response without a body passes nowhere else.
	@Override
	public void setStatus(int status) {
		shed();
		super.setStatus(status);
	}

	@Override
	public void sendRedirect(String location) throws IOException {
		shed();
		super.sendRedirect(location);
	}

	@Override
	public void sendError(int status) throws IOException {
		shed();
		super.sendError(status);
	}

	@Override
	public void sendError(int status, String message) throws IOException {
		shed();
		super.sendError(status, message);
	}

}
