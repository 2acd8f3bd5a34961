package dev.graceful.benchmarks;

import java.io.IOException;
import java.net.InetAddress;
import java.net.Socket;
import java.nio.charset.StandardCharsets;
import java.util.Arrays;

/**
 * A connection that asks for the constant. It does next to nothing itself, so that the
 * server's share of the machine is large.
 */
final class Client implements AutoCloseable {

	private static final byte[] REQUEST = "GET / HTTP/1.1\r\nHost: localhost\r\n\r\n"
		.getBytes(StandardCharsets.US_ASCII);

	private static final byte[] END = "\r\n\r\nhello".getBytes(StandardCharsets.US_ASCII);

	private final byte[] response = new byte[1024];

	private final Socket socket;

	Client(int port) throws IOException {
		this.socket = new Socket(InetAddress.getLoopbackAddress(), port);
		this.socket.setTcpNoDelay(true);
	}

	void send() throws IOException {
		this.socket.getOutputStream().write(REQUEST);
	}

	void receive() throws IOException {
		int length = 0;
		while (length < END.length || !Arrays.equals(this.response, length - END.length, length, END, 0, END.length)) {
			int read = this.socket.getInputStream().read(this.response, length, this.response.length - length);
			if (read <= 0) {
				throw new IOException(
						"Not the constant: " + new String(this.response, 0, length, StandardCharsets.US_ASCII));
			}
			length += read;
		}
	}

	@Override
	public void close() throws IOException {
		this.socket.close();
	}

}
