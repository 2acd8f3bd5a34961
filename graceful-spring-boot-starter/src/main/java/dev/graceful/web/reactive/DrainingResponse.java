package dev.graceful.web.reactive;

import java.nio.file.Path;

import jakarta.servlet.ServletRequest;
import org.jspecify.annotations.Nullable;
import org.reactivestreams.Publisher;
import reactor.core.publisher.Mono;
import reactor.netty.http.server.HttpServerRequest;

import org.springframework.core.io.buffer.DataBuffer;
import org.springframework.http.HttpHeaders;
import org.springframework.http.InvalidMediaTypeException;
import org.springframework.http.ZeroCopyHttpOutputMessage;
import org.springframework.http.server.reactive.ServerHttpRequest;
import org.springframework.http.server.reactive.ServerHttpRequestDecorator;
import org.springframework.http.server.reactive.ServerHttpResponse;
import org.springframework.http.server.reactive.ServerHttpResponseDecorator;
import org.springframework.util.ClassUtils;

import dev.graceful.web.RequestGate;
import dev.graceful.web.stream.EndableFlux;
import dev.graceful.web.stream.EventStreams;

/**
 * Asks the client to drop its connection if the drain has begun by the time the response
 * is written, and makes an event stream endable.
 */
class DrainingResponse extends ServerHttpResponseDecorator {

	private static final boolean NETTY_PRESENT = ClassUtils.isPresent("reactor.netty.http.server.HttpServerRequest",
			DrainingResponse.class.getClassLoader());

	private static final boolean SERVLET_PRESENT = ClassUtils.isPresent("jakarta.servlet.ServletRequest",
			DrainingResponse.class.getClassLoader());

	private final ServerHttpRequest request;

	private final RequestGate gate;

	DrainingResponse(ServerHttpRequest request, ServerHttpResponse response, RequestGate gate) {
		super(response);
		this.request = request;
		this.gate = gate;
	}

	static ServerHttpResponse of(ServerHttpRequest request, ServerHttpResponse response, RequestGate gate) {
		return (response instanceof ZeroCopyHttpOutputMessage) ? new ZeroCopy(request, response, gate)
				: new DrainingResponse(request, response, gate);
	}

	@Override
	public Mono<Void> writeWith(Publisher<? extends DataBuffer> body) {
		shed();
		return super.writeWith(body);
	}

	// Spring's writers give each event a publisher of its own.
	@Override
	public Mono<Void> writeAndFlushWith(Publisher<? extends Publisher<? extends DataBuffer>> body) {
		shed();
		EventStreams.OpenStream stream = recognize();
		return super.writeAndFlushWith((stream != null) ? EndableFlux.of(body, stream) : body);
	}

	@Override
	public Mono<Void> setComplete() {
		shed();
		return super.setComplete();
	}

	private EventStreams.@Nullable OpenStream recognize() {
		try {
			return this.gate.streams()
				.recognize(this.request.getPath().pathWithinApplication(), getHeaders().getContentType());
		}
		catch (InvalidMediaTypeException ex) {
			return null;
		}
	}

	final void shed() {
		if (this.gate.isShedding() && !isCommitted()
				&& RequestGate.canShed(protocol(), this.request.getHeaders().getFirst(HttpHeaders.UPGRADE))) {
			getHeaders().set(HttpHeaders.CONNECTION, "close");
		}
	}

	private String protocol() {
		Object request = ServerHttpRequestDecorator.getNativeRequest(this.request);
		if (NETTY_PRESENT && request instanceof HttpServerRequest netty) {
			return netty.protocol();
		}
		return (SERVLET_PRESENT && request instanceof ServletRequest servlet) ? servlet.getProtocol() : "";
	}

	/**
	 * Keeps files from being copied through the heap.
	 */
	private static final class ZeroCopy extends DrainingResponse implements ZeroCopyHttpOutputMessage {

		private ZeroCopy(ServerHttpRequest request, ServerHttpResponse response, RequestGate gate) {
			super(request, response, gate);
		}

		@Override
		public Mono<Void> writeWith(Path file, long position, long count) {
			shed();
			return ((ZeroCopyHttpOutputMessage) getDelegate()).writeWith(file, position, count);
		}

	}

}
