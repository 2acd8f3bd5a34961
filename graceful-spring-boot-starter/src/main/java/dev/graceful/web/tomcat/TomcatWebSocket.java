package dev.graceful.web.tomcat;

import java.io.IOException;
import java.io.UncheckedIOException;

import jakarta.websocket.CloseReason;
import jakarta.websocket.Session;

import dev.graceful.internals.PrivateMember;
import dev.graceful.web.server.WebSocketDrain;

/**
 * Closes a WebSocket through Tomcat's own session, which lies beneath Spring's handlers,
 * STOMP and Jakarta endpoints alike.
 *
 * @param handler the connection's upgrade handler
 */
record TomcatWebSocket(Object handler) implements Runnable {

	static final String HANDLER = "org.apache.tomcat.websocket.server.WsHttpUpgradeHandler";

	@Override
	public void run() {
		if (PrivateMember.TOMCAT_WEB_SOCKET.get(this.handler) instanceof Session session) {
			try {
				session.close(new CloseReason(CloseReason.CloseCodes.GOING_AWAY, WebSocketDrain.REASON));
			}
			catch (IOException ex) {
				throw new UncheckedIOException(ex);
			}
		}
	}

}
