package dev.graceful.web.jetty;

import java.net.SocketAddress;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;

import org.eclipse.jetty.ee11.websocket.jakarta.common.JakartaWebSocketContainer;
import org.eclipse.jetty.ee11.websocket.jakarta.common.JakartaWebSocketSession;
import org.eclipse.jetty.io.Connection;
import org.eclipse.jetty.server.Server;
import org.eclipse.jetty.util.Callback;
import org.eclipse.jetty.websocket.api.WebSocketContainer;
import org.eclipse.jetty.websocket.common.WebSocketSession;
import org.eclipse.jetty.websocket.core.CoreSession;

import org.springframework.util.ClassUtils;

import dev.graceful.web.server.WebSocketDrain;

/**
 * Closes WebSockets through Jetty's core sessions, which lie beneath both of its
 * WebSocket APIs. Each API is a jar of its own.
 */
final class JettyWebSockets {

	private final Map<SocketAddress, List<Runnable>> closers = new HashMap<>();

	private final Server server;

	JettyWebSockets(Server server) {
		this.server = server;
	}

	static boolean isWebSocket(Connection layer) {
		return layer.getClass().getName().equals("org.eclipse.jetty.websocket.core.WebSocketConnection");
	}

	/**
	 * Send a close frame on the WebSockets of one client address.
	 * @return whether it has any
	 */
	boolean goAway(SocketAddress client) {
		List<Runnable> found = closersOf(client);
		found.forEach(Runnable::run);
		return !found.isEmpty();
	}

	// Listing copies every session, so one list serves until it lacks a client.
	private synchronized List<Runnable> closersOf(SocketAddress client) {
		if (!this.closers.containsKey(client)) {
			this.closers.clear();
			if (isPresent("org.eclipse.jetty.ee11.websocket.jakarta.common.JakartaWebSocketContainer")) {
				listJakartaSessions();
			}
			if (isPresent("org.eclipse.jetty.websocket.common.WebSocketSession")) {
				listOwnSessions();
			}
		}
		return Objects.requireNonNullElse(this.closers.remove(client), List.of());
	}

	private boolean isPresent(String className) {
		return ClassUtils.isPresent(className, getClass().getClassLoader());
	}

	private void listJakartaSessions() {
		for (JakartaWebSocketContainer container : this.server.getContainedBeans(JakartaWebSocketContainer.class)) {
			for (Object session : container.getOpenSessions()) {
				add(((JakartaWebSocketSession) session).getCoreSession());
			}
		}
	}

	private void listOwnSessions() {
		for (WebSocketContainer container : this.server.getContainedBeans(WebSocketContainer.class)) {
			for (Object session : container.getOpenSessions()) {
				add(((WebSocketSession) session).getCoreSession());
			}
		}
	}

	private void add(CoreSession session) {
		this.closers.computeIfAbsent(session.getRemoteAddress(), (client) -> new ArrayList<>())
			.add(new Closer(session));
	}

	private record Closer(CoreSession session) implements Runnable {

		@Override
		public void run() {
			this.session.close(WebSocketDrain.GOING_AWAY, WebSocketDrain.REASON, Callback.NOOP);
		}

	}

}
