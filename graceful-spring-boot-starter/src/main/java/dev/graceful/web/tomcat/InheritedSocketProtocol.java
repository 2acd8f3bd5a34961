package dev.graceful.web.tomcat;

import java.io.IOException;
import java.nio.channels.NetworkChannel;
import java.nio.channels.SocketChannel;
import java.util.function.BooleanSupplier;

import org.apache.coyote.http11.Http11NioProtocol;
import org.apache.tomcat.util.net.NioEndpoint;
import org.jspecify.annotations.Nullable;

import dev.graceful.web.server.InheritedSocket;

/**
 * HTTP on an {@link InheritedSocket}. Tomcat's own {@code useInheritedChannel} will not
 * do: it stops accepting by taking one last connection and dropping it.
 */
public final class InheritedSocketProtocol extends Http11NioProtocol {

	public InheritedSocketProtocol() {
		super(new Endpoint());
	}

	void stopAcceptingWhen(BooleanSupplier stopping) {
		((Endpoint) getEndpoint()).stopping = stopping;
	}

	private static final class Endpoint extends NioEndpoint {

		private volatile BooleanSupplier stopping = () -> false;

		private volatile @Nullable InheritedSocket socket;

		@Override
		protected void initServerSocket() throws IOException {
			this.socket = new InheritedSocket(InheritedSocket.find(), this.stopping);
		}

		@Override
		protected @Nullable NetworkChannel getServerSocket() {
			return this.socket;
		}

		@Override
		protected SocketChannel serverSocketAccept() throws IOException {
			for (InheritedSocket socket = this.socket; socket != null && !isPaused(); socket = this.socket) {
				SocketChannel accepted = socket.poll();
				if (accepted != null) {
					return accepted;
				}
			}
			// The acceptor of a paused endpoint closes whatever it is given.
			return SocketChannel.open();
		}

		@Override
		protected void unlockAccept() {
			InheritedSocket socket = this.socket;
			if (socket != null) {
				socket.wakeUp();
			}
		}

		@Override
		protected void doCloseServerSocket() throws IOException {
			InheritedSocket socket = this.socket;
			this.socket = null;
			if (socket != null) {
				socket.close();
			}
		}

	}

}
