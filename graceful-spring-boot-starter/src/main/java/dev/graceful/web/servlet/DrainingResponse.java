package dev.graceful.web.servlet;

import java.io.IOException;
import java.io.PrintWriter;
import java.io.UncheckedIOException;

import jakarta.servlet.AsyncContext;
import jakarta.servlet.ServletOutputStream;
import jakarta.servlet.http.HttpServletRequest;
import jakarta.servlet.http.HttpServletResponse;
import jakarta.servlet.http.HttpServletResponseWrapper;
import org.jspecify.annotations.Nullable;

import org.springframework.http.HttpHeaders;
import org.springframework.http.MediaType;
import org.springframework.http.server.PathContainer;
import org.springframework.http.server.RequestPath;
import org.springframework.util.StringUtils;

import dev.graceful.web.RequestGate;
import dev.graceful.web.stream.EventStreams;

/**
 * Asks the client to drop its connection if the drain has begun by the time the response
 * is written. Without that, the client of a slow request would send its next one into a
 * connection that is being closed. Also makes an event stream endable that has no
 * emitter.
 */
final class DrainingResponse extends HttpServletResponseWrapper {

	/**
	 * The request attribute by which an emitter's stream is left to
	 * {@link EventStreamHandler}.
	 */
	static final String HAS_EMITTER = DrainingResponse.class.getName() + ".hasEmitter";

	private final HttpServletRequest request;

	private final RequestGate gate;

	private volatile boolean bodyTaken;

	private volatile @Nullable EventOutputStream events;

	DrainingResponse(HttpServletRequest request, HttpServletResponse response, RequestGate gate) {
		super(response);
		this.request = request;
		this.gate = gate;
	}

	void shed() {
		if (this.gate.isShedding() && !isCommitted()
				&& RequestGate.canShed(this.request.getProtocol(), this.request.getHeader(HttpHeaders.UPGRADE))) {
			setHeader(HttpHeaders.CONNECTION, "close");
		}
	}

	/**
	 * Have the response ended in time, if it is an event stream whose bytes all pass
	 * here.
	 */
	void followEvents() {
		EventStreams.OpenStream stream = isEventStream()
				? this.gate.streams().recognize(pathOf(this.request), MediaType.TEXT_EVENT_STREAM) : null;
		if (stream != null && (this.events != null || !this.bodyTaken)) {
			AsyncContext async = this.request.getAsyncContext();
			async.addListener(new CompletionListener(stream::closed));
			stream.opened(() -> end(async));
		}
	}

	private void end(AsyncContext async) {
		try {
			// One that is written through a Writer, or past this wrapper, may be in
			// mid-event.
			EventOutputStream events = (this.bodyTaken || isCommitted()) ? this.events : watchEvents();
			if (events != null) {
				events.end(async::complete);
			}
		}
		catch (IOException ex) {
			throw new UncheckedIOException(ex);
		}
	}

	private @Nullable EventOutputStream watchEvents() throws IOException {
		if (!this.request.isAsyncStarted() || !isEventStream()) {
			return null;
		}
		synchronized (this) {
			if (this.events == null) {
				this.events = new EventOutputStream(super.getOutputStream());
			}
			return this.events;
		}
	}

	private boolean isEventStream() {
		return this.request.getAttribute(HAS_EMITTER) == null
				&& StringUtils.startsWithIgnoreCase(getContentType(), MediaType.TEXT_EVENT_STREAM_VALUE);
	}

	static PathContainer pathOf(HttpServletRequest request) {
		return RequestPath.parse(request.getRequestURI(), request.getContextPath()).pathWithinApplication();
	}

	@Override
	public ServletOutputStream getOutputStream() throws IOException {
		shed();
		EventOutputStream events = this.events;
		if (events == null && !this.bodyTaken) {
			events = watchEvents();
			this.bodyTaken = true;
		}
		return (events != null) ? events : super.getOutputStream();
	}

	@Override
	public PrintWriter getWriter() throws IOException {
		shed();
		this.bodyTaken = true;
		return super.getWriter();
	}

	@Override
	public void flushBuffer() throws IOException {
		shed();
		EventOutputStream events = this.events;
		if (events != null) {
			events.flush();
		}
		else {
			super.flushBuffer();
		}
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
