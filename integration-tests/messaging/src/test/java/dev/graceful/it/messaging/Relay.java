package dev.graceful.it.messaging;

import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.atomic.AtomicInteger;

/**
 * A TCP load balancer on loopback. As with kube-proxy, a connection stays with the server
 * that it first reached.
 */
final class Relay implements AutoCloseable {

	private final ServerSocket server = new ServerSocket(0, 50, InetAddress.getLoopbackAddress());

	private final List<Socket> sockets = new CopyOnWriteArrayList<>();

	private final ExecutorService threads = Executors.newCachedThreadPool();

	private final AtomicInteger connections = new AtomicInteger();

	private volatile int target;

	private volatile boolean silent;

	Relay(int target) throws IOException {
		this.target = target;
		this.threads.submit(this::accept);
	}

	private Void accept() throws IOException {
		while (true) {
			Socket client = this.server.accept();
			this.sockets.add(client);
			Socket backend = new Socket(InetAddress.getLoopbackAddress(), this.target);
			this.sockets.add(backend);
			this.connections.incrementAndGet();
			this.threads.submit(() -> copy(client, backend));
			this.threads.submit(() -> copy(backend, client));
		}
	}

	private Void copy(Socket from, Socket to) throws IOException {
		try (to) {
			to.setTcpNoDelay(true);
			byte[] buffer = new byte[8192];
			for (int n = from.getInputStream().read(buffer); n >= 0; n = from.getInputStream().read(buffer)) {
				to.getOutputStream().write(buffer, 0, this.silent ? 0 : n);
			}
			return null;
		}
	}

	int port() {
		return this.server.getLocalPort();
	}

	int connections() {
		return this.connections.get();
	}

	void routeTo(int target) {
		this.target = target;
	}

	/**
	 * Drop all bytes from now on, as a failed network does.
	 */
	void fallSilent() {
		this.silent = true;
	}

	@Override
	public void close() throws IOException {
		this.server.close();
		for (Socket socket : this.sockets) {
			socket.close();
		}
		this.threads.shutdownNow();
	}

}
