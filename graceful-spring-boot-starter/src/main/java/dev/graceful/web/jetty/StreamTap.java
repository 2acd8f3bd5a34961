package dev.graceful.web.jetty;

import java.nio.ByteBuffer;
import java.util.function.Consumer;

import org.eclipse.jetty.http.HttpFields;
import org.eclipse.jetty.http.HttpHeader;
import org.eclipse.jetty.http.HttpHeaderValue;
import org.eclipse.jetty.http.HttpStatus;
import org.eclipse.jetty.http.HttpVersion;
import org.eclipse.jetty.http.MetaData;
import org.eclipse.jetty.io.EofException;
import org.eclipse.jetty.server.HttpStream;
import org.eclipse.jetty.server.Request;
import org.eclipse.jetty.util.Callback;
import org.jspecify.annotations.Nullable;

import dev.graceful.web.RequestGate;
import dev.graceful.web.stream.EventCutter;

/**
 * Stands between a response and its protocol, where the headers and the bytes pass
 * whatever wrote them. It also ends the exchange, because Jetty tells servlet listeners
 * that a request is over before it renders an error page.
 */
final class StreamTap extends HttpStream.Wrapper implements Consumer<Throwable> {

	private final JettyExchange exchange;

	// After this, the exchange can be the next request's.
	private volatile boolean done;

	// Writes come one after another.
	private boolean finishedEarly;

	// A stale value only costs a listener.
	private boolean sentLast;

	StreamTap(HttpStream stream, JettyExchange exchange) {
		super(stream);
		this.exchange = exchange;
	}

	boolean hasSentLast() {
		return this.sentLast;
	}

	/**
	 * Take note that the request has failed.
	 */
	@Override
	public void accept(Throwable failure) {
		if (!this.done) {
			this.exchange.failed();
		}
	}

	@Override
	public void prepareResponse(HttpFields.Mutable headers) {
		if (!this.done && this.exchange.shouldShed(this.exchange.status())) {
			shed(headers);
		}
		super.prepareResponse(headers);
	}

	private void shed(HttpFields.Mutable headers) {
		Request request = this.exchange.request();
		HttpVersion version = request.getConnectionMetaData().getHttpVersion();
		if (version == HttpVersion.HTTP_1_1 || version == HttpVersion.HTTP_1_0) {
			headers.put(HttpHeader.CONNECTION, HttpHeaderValue.CLOSE);
			// Jetty would now end the body by closing, and one that is cut would look
			// whole.
			if (!headers.contains(HttpHeader.CONTENT_LENGTH) && version == HttpVersion.HTTP_1_1
					&& !headers.contains(HttpHeader.TRANSFER_ENCODING)
					&& RequestGate.hasBody(request.getMethod(), this.exchange.status())) {
				headers.put(HttpHeader.TRANSFER_ENCODING, HttpHeaderValue.CHUNKED);
			}
		}
	}

	@Override
	public void send(MetaData.Request request, MetaData.@Nullable Response response, boolean last,
			@Nullable ByteBuffer content, Callback callback) {
		if (response != null && !this.done && !HttpStatus.isInterim(response.getStatus())) {
			this.exchange.bodyBegins(streamType(response));
		}
		this.sentLast = last;
		EventCutter cutter = this.exchange.cutter();
		if (cutter == null || this.done) {
			super.send(request, response, last, content, callback);
		}
		else {
			sendEvents(cutter, request, response, last, content, callback);
		}
	}

	// The length first: each search of the headers makes an iterator.
	private static @Nullable String streamType(MetaData.Response response) {
		HttpFields headers = response.getHttpFields();
		return (response.getContentLength() < 0 && !headers.contains(HttpHeader.CONTENT_ENCODING))
				? headers.get(HttpHeader.CONTENT_TYPE) : null;
	}

	private void sendEvents(EventCutter cutter, MetaData.Request request, MetaData.@Nullable Response response,
			boolean last, @Nullable ByteBuffer content, Callback callback) {
		ByteBuffer bytes = (content != null) ? content : ByteBuffer.allocate(0);
		cutter.setWriting(true);
		Callback written = Callback.from(callback.getInvocationType(), () -> {
			cutter.setWriting(false);
			callback.succeeded();
		}, (failure) -> {
			cutter.setWriting(false);
			// Our own refusal is no sign that the client has left.
			if (!this.finishedEarly) {
				accept(failure);
			}
			callback.failed(failure);
		});
		int allowed = cutter.allow(bytes);
		if (this.finishedEarly) {
			refuse(bytes, last, written);
		}
		else if (allowed < bytes.remaining()) {
			this.finishedEarly = true;
			super.send(request, response, true, bytes.slice(bytes.position(), allowed),
					Callback.from(written.getInvocationType(), () -> refuse(bytes, last, written), written::failed));
		}
		else {
			super.send(request, response, last, content, written);
		}
	}

	// The last write is Jetty's own, as it completes the request.
	private void refuse(ByteBuffer bytes, boolean last, Callback callback) {
		bytes.position(bytes.limit());
		if (last) {
			callback.succeeded();
		}
		else {
			callback.failed(new EofException(EventCutter.ENDED));
		}
	}

	@Override
	public void succeeded() {
		try {
			super.succeeded();
		}
		finally {
			finish();
		}
	}

	@Override
	public void failed(Throwable failure) {
		try {
			super.failed(failure);
		}
		finally {
			finish();
		}
	}

	private void finish() {
		if (!this.done) {
			this.done = true;
			this.exchange.streamDone();
		}
	}

}
