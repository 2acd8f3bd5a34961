package dev.graceful.web.tomcat;

import java.io.IOException;
import java.nio.ByteBuffer;

import org.apache.coyote.ActionCode;
import org.apache.coyote.ActionHook;
import org.apache.coyote.OutputBuffer;
import org.apache.coyote.Response;
import org.jspecify.annotations.Nullable;

import dev.graceful.internals.Feature;
import dev.graceful.internals.PrivateMember;
import dev.graceful.web.stream.EventCutter;

/**
 * Stands between a response and its protocol, where the headers and the bytes pass
 * whatever wrote them. Tomcat reuses a response, and its tap with it.
 */
final class ResponseTap implements ActionHook, OutputBuffer {

	private final Response response;

	private final ActionHook hook;

	private final OutputBuffer body;

	// Set before the request can reach another thread.
	private TomcatExchange exchange;

	private @Nullable TomcatExchange finishedEarly;

	private ResponseTap(Response response, ActionHook hook, OutputBuffer body, TomcatExchange exchange) {
		this.response = response;
		this.hook = hook;
		this.body = body;
		this.exchange = exchange;
	}

	/**
	 * Have a response's headers and bytes shown to an exchange from now on.
	 */
	static void attach(Response response, TomcatExchange exchange) {
		Object current = PrivateMember.TOMCAT_RESPONSE_HOOK.get(response);
		if (current instanceof ResponseTap tap) {
			tap.exchange = exchange;
		}
		else if (current instanceof ActionHook hook
				&& PrivateMember.TOMCAT_RESPONSE_BODY.get(response) instanceof OutputBuffer body) {
			ResponseTap tap = new ResponseTap(response, hook, body, exchange);
			PrivateMember.TOMCAT_RESPONSE_HOOK.set(response, tap);
			response.setOutputBuffer(tap);
		}
	}

	@Override
	public void action(ActionCode code, Object parameter) {
		boolean sends = code == ActionCode.CLIENT_FLUSH || code == ActionCode.CLOSE;
		EventCutter cutter = (sends || code == ActionCode.COMMIT) ? beforeSending() : null;
		if (cutter == null || !sends) {
			this.hook.action(code, parameter);
			return;
		}
		cutter.setWriting(true);
		try {
			this.hook.action(code, parameter);
		}
		finally {
			cutter.setWriting(false);
		}
	}

	@Override
	public int doWrite(ByteBuffer bytes) throws IOException {
		EventCutter cutter = beforeSending();
		if (cutter == null) {
			return this.body.doWrite(bytes);
		}
		cutter.setWriting(true);
		try {
			int allowed = cutter.allow(bytes);
			return (allowed < bytes.remaining()) ? finishWith(bytes, allowed) : this.body.doWrite(bytes);
		}
		finally {
			cutter.setWriting(false);
		}
	}

	// The writer is told once. Tomcat offers the same bytes again as it completes the
	// request.
	private int finishWith(ByteBuffer bytes, int allowed) throws IOException {
		TomcatExchange exchange = this.exchange;
		if (this.finishedEarly == exchange) {
			int length = bytes.remaining();
			bytes.position(bytes.limit());
			return length;
		}
		this.finishedEarly = exchange;
		if (allowed > 0) {
			this.body.doWrite(bytes.slice(bytes.position(), allowed));
		}
		this.hook.action(ActionCode.CLOSE, this.response);
		throw new IOException(EventCutter.ENDED);
	}

	private @Nullable EventCutter beforeSending() {
		TomcatExchange exchange = this.exchange;
		if (exchange.hasEnded()) {
			return null;
		}
		try {
			if (!this.response.isCommitted()) {
				exchange.beforeCommit(this.response);
			}
		}
		catch (LinkageError ex) {
			Feature.TOMCAT.stepAside(ex);
		}
		return exchange.cutter();
	}

	@Override
	public long getBytesWritten() {
		return this.body.getBytesWritten();
	}

}
