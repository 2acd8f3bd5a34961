package dev.graceful.net;

import java.io.Closeable;
import java.io.IOException;
import java.net.ServerSocket;
import java.net.Socket;
import java.net.SocketException;
import java.time.Duration;
import java.time.temporal.ChronoUnit;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.concurrent.TimeUnit;
import java.util.function.Predicate;

import org.apache.commons.logging.Log;
import org.apache.commons.logging.LogFactory;
import org.jspecify.annotations.Nullable;

import dev.graceful.ShutdownManager;
import dev.graceful.ShutdownPhase;
import dev.graceful.ShutdownTask;
import dev.graceful.engine.TaskContext;

/**
 * A listening socket that knows which of its connections are idle and which are in use,
 * and so can stop without cutting an exchange. Thread-safe. <pre class="code">
 * DrainingServerSocket server = new DrainingServerSocket(new ServerSocket(7000));
 * manager.register(server.asTask("line-server", Duration.ofSeconds(5)));
 * for (Connection connection; (connection = server.accept()) != null;) {
 *     serveInBackground(connection);
 * }
 * </pre>
 *
 * @since 0.1.0
 */
public final class DrainingServerSocket implements Closeable {

	private static final Log logger = LogFactory.getLog(DrainingServerSocket.class);

	private final ServerSocket socket;

	/**
	 * Also the lock of all state. No socket is touched while it is held.
	 */
	private final Set<Connection> connections = new LinkedHashSet<>();

	private boolean draining;

	/**
	 * Take over a listening socket.
	 * @param socket the socket, plain or TLS, which this instance closes
	 */
	public DrainingServerSocket(ServerSocket socket) {
		this.socket = Objects.requireNonNull(socket, "'socket' must not be null");
	}

	/**
	 * Wait for the next connection, which is idle at first.
	 * @return the connection, or {@code null} once this socket is draining or closed
	 * @throws IOException if accepting fails for any other reason
	 */
	public @Nullable Connection accept() throws IOException {
		Connection connection;
		try {
			connection = new Connection(this.socket.accept());
		}
		catch (IOException ex) {
			if (this.socket.isClosed()) {
				return null;
			}
			throw ex;
		}
		synchronized (this.connections) {
			if (!this.draining) {
				this.connections.add(connection);
				return connection;
			}
		}
		connection.close();
		return null;
	}

	/**
	 * Return how many connections are open, idle ones included and disowned ones not.
	 * @return the count
	 */
	public int getOpenCount() {
		synchronized (this.connections) {
			return this.connections.size();
		}
	}

	/**
	 * Return how many connections are idle.
	 * @return the count
	 */
	public int getIdleCount() {
		synchronized (this.connections) {
			return (int) this.connections.stream().filter((connection) -> !connection.inUse).count();
		}
	}

	/**
	 * Close the connections that are idle now, and go on accepting.
	 */
	public void closeIdle() {
		take((connection) -> !connection.inUse).forEach(Connection::close);
	}

	/**
	 * Stop accepting, close each connection as soon as it is idle, and wait for the last.
	 * @param timeout the longest time to wait
	 * @return whether none is left. Those that are stay open until {@link #close()}
	 * @throws InterruptedException if the thread is interrupted while it waits
	 */
	public boolean drain(Duration timeout) throws InterruptedException {
		long start = System.nanoTime();
		long nanos = Math.max(0, TimeUnit.NANOSECONDS.convert(timeout));
		stopAccepting();
		take((connection) -> !connection.inUse || connection.socket.isClosed()).forEach(Connection::close);
		synchronized (this.connections) {
			while (!this.connections.isEmpty()) {
				long left = nanos - (System.nanoTime() - start);
				if (left <= 0) {
					return false;
				}
				TimeUnit.NANOSECONDS.timedWait(this.connections, left);
			}
			return true;
		}
	}

	/**
	 * Stop accepting and close all connections at once. Those in use are reset.
	 */
	@Override
	public void close() {
		closeAll();
	}

	/**
	 * Return a task for {@link ShutdownPhase#REQUESTS} that drains this socket. What is
	 * still in use when its time is out is closed, and reported as abandoned.
	 * @param name the name of the task
	 * @param timeout its timeout
	 * @return the task, to be {@linkplain ShutdownManager#register registered}
	 */
	public ShutdownTask asTask(String name, Duration timeout) {
		return ShutdownTask.named(name).phase(ShutdownPhase.REQUESTS).timeout(timeout).run((context) -> {
			TaskContext task = TaskContext.of(context);
			task.waitingFor(() -> getOpenCount() + " connections in use");
			try {
				drain(ChronoUnit.FOREVER.getDuration());
			}
			catch (InterruptedException ex) {
				task.findings().abandon(name, closeAll());
				throw ex;
			}
		});
	}

	private List<Connection> closeAll() {
		stopAccepting();
		closeIdle();
		List<Connection> cut = take((connection) -> true);
		cut.forEach(Connection::reset);
		return cut;
	}

	private void stopAccepting() {
		synchronized (this.connections) {
			this.draining = true;
		}
		closeQuietly(this.socket);
	}

	private List<Connection> take(Predicate<Connection> filter) {
		synchronized (this.connections) {
			List<Connection> taken = this.connections.stream().filter(filter).toList();
			taken.forEach(this::forget);
			return taken;
		}
	}

	private boolean forget(Connection connection) {
		synchronized (this.connections) {
			boolean known = this.connections.remove(connection);
			if (this.connections.isEmpty()) {
				this.connections.notifyAll();
			}
			return known;
		}
	}

	private static void closeQuietly(Closeable socket) {
		try {
			socket.close();
		}
		catch (IOException ex) {
			logger.debug("Could not close " + socket, ex);
		}
	}

	/**
	 * An accepted connection. Close this, rather than its socket.
	 */
	public final class Connection implements Closeable {

		private final Socket socket;

		private boolean inUse;

		private boolean disowned;

		private Connection(Socket socket) {
			this.socket = socket;
		}

		public Socket getSocket() {
			return this.socket;
		}

		/**
		 * Say that an exchange begins, before acting on a request.
		 * @return {@code false} if the connection has been closed, in which case the
		 * request cannot be answered and should not be acted on
		 */
		public boolean markInUse() {
			synchronized (DrainingServerSocket.this.connections) {
				this.inUse = true;
				return this.disowned || DrainingServerSocket.this.connections.contains(this);
			}
		}

		/**
		 * Say that an exchange is over, after its answer has been flushed. During a drain
		 * this closes the connection.
		 */
		public void markIdle() {
			synchronized (DrainingServerSocket.this.connections) {
				this.inUse = false;
				if (!DrainingServerSocket.this.draining || this.disowned) {
					return;
				}
			}
			close();
		}

		/**
		 * Take the connection out of this socket's care. It is no longer counted, waited
		 * for or closed.
		 */
		public void disown() {
			synchronized (DrainingServerSocket.this.connections) {
				this.disowned |= forget(this);
			}
		}

		@Override
		public void close() {
			closeQuietly(this.socket);
			forget(this);
		}

		// Without lingering, TLS does not wait for a blocked writer.
		private void reset() {
			try {
				this.socket.setSoLinger(true, 0);
			}
			catch (SocketException ex) {
				logger.trace("The connection has closed already", ex);
			}
			close();
		}

		@Override
		public String toString() {
			return "from " + this.socket.getRemoteSocketAddress();
		}

	}

}
