package dev.graceful.web.servlet;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;

import org.springframework.beans.factory.ListableBeanFactory;
import org.springframework.web.socket.CloseStatus;
import org.springframework.web.socket.server.support.WebSocketHandlerMapping;
import org.springframework.web.socket.sockjs.support.SockJsHttpRequestHandler;
import org.springframework.web.socket.sockjs.transport.session.AbstractHttpSockJsSession;

import dev.graceful.internals.PrivateMember;
import dev.graceful.web.server.WebSocketDrain;

/**
 * Finds the SockJS sessions that stand in for a WebSocket over plain HTTP. To the server
 * they are requests that never end.
 */
public final class SockJsSessions implements Consumer<WebSocketDrain> {

	private final ListableBeanFactory beans;

	public SockJsSessions(ListableBeanFactory beans) {
		this.beans = beans;
	}

	@Override
	public void accept(WebSocketDrain drain) {
		this.beans.getBeansOfType(WebSocketHandlerMapping.class, false, false)
			.values()
			.stream()
			.flatMap((mapping) -> mapping.getUrlMap().values().stream())
			.filter(SockJsHttpRequestHandler.class::isInstance)
			.map((handler) -> ((SockJsHttpRequestHandler) handler).getSockJsService())
			.distinct()
			.forEach((service) -> {
				if (PrivateMember.SOCK_JS_SESSIONS.get(service) instanceof Map<?, ?> sessions) {
					sessions.values().forEach((session) -> add(session, drain));
				}
			});
	}

	private void add(Object candidate, WebSocketDrain drain) {
		if (candidate instanceof AbstractHttpSockJsSession session && session.isOpen()) {
			CompletableFuture<Boolean> closed = new CompletableFuture<>();
			closed.thenRun(drain.opened("SockJS from " + session.getRemoteAddress(), () -> {
				try {
					session.close(CloseStatus.GOING_AWAY.withReason(WebSocketDrain.REASON));
				}
				catch (IOException ex) {
					throw new UncheckedIOException(ex);
				}
				finally {
					closed.complete(true);
				}
			}, () -> closed.complete(false)));
		}
	}

}
