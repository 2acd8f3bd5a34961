package dev.graceful.web.reactive;

import java.nio.charset.StandardCharsets;

import reactor.core.publisher.Mono;

import org.springframework.http.HttpHeaders;
import org.springframework.http.HttpStatus;
import org.springframework.http.MediaType;
import org.springframework.http.server.RequestPath;
import org.springframework.http.server.reactive.HttpHandler;
import org.springframework.http.server.reactive.ServerHttpRequest;
import org.springframework.http.server.reactive.ServerHttpResponse;

import dev.graceful.InFlightTracker;
import dev.graceful.web.RequestGate;

/**
 * Holds a ticket for each request until its response is complete. It stands outside the
 * filters and the error handling, so the ticket covers both.
 */
public final class InFlightHttpHandler implements HttpHandler {

	private final HttpHandler delegate;

	private final RequestGate gate;

	public InFlightHttpHandler(HttpHandler delegate, RequestGate gate) {
		this.delegate = delegate;
		this.gate = gate;
	}

	@Override
	public Mono<Void> handle(ServerHttpRequest request, ServerHttpResponse original) {
		ServerHttpResponse response = DrainingResponse.of(request, original, this.gate);
		String method = request.getMethod().name();
		RequestPath path = request.getPath();
		if (this.gate.actuator().matches(method, path.value(), path.contextPath().value().length())) {
			return this.delegate.handle(request, response);
		}
		InFlightTracker.Ticket ticket = this.gate.enter(method, path.value(),
				request.getHeaders().getFirst(RequestGate.REQUEST_ID));
		if (ticket == null) {
			return refuse(response);
		}
		try {
			return this.delegate.handle(request, response).doFinally((signal) -> ticket.close());
		}
		catch (RuntimeException | Error ex) {
			ticket.close();
			throw ex;
		}
	}

	private Mono<Void> refuse(ServerHttpResponse response) {
		byte[] body = RequestGate.REFUSAL.getBytes(StandardCharsets.US_ASCII);
		response.setStatusCode(HttpStatus.SERVICE_UNAVAILABLE);
		response.getHeaders().set(HttpHeaders.RETRY_AFTER, RequestGate.RETRY_AFTER_SECONDS);
		response.getHeaders().setContentType(MediaType.TEXT_PLAIN);
		response.getHeaders().setContentLength(body.length);
		return response.writeWith(Mono.fromSupplier(() -> response.bufferFactory().wrap(body)))
			.then(Mono.defer(response::setComplete));
	}

}
