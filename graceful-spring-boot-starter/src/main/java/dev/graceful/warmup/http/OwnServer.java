package dev.graceful.warmup.http;

import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.Proxy;
import java.net.Socket;
import java.util.function.BiPredicate;

import javax.net.ssl.SSLSocketFactory;

import org.jspecify.annotations.Nullable;

/**
 * Where this process listens.
 *
 * @param address the address to connect to
 * @param contextPath the path that the application is mounted under
 * @param tls wraps a connection, or is {@code null} for plain HTTP
 * @param actuator whether Actuator answers a method and path
 */
public record OwnServer(InetSocketAddress address, String contextPath, @Nullable SSLSocketFactory tls,
		BiPredicate<String, String> actuator) {

	/**
	 * Make a socket that no proxy setting can divert.
	 */
	Socket newSocket() {
		return new Socket(Proxy.NO_PROXY);
	}

	Socket connect(Socket socket) throws IOException {
		socket.setTcpNoDelay(true);
		socket.connect(this.address);
		return (this.tls != null) ? this.tls.createSocket(socket, this.address.getAddress().getHostAddress(),
				this.address.getPort(), true) : socket;
	}

	String host() {
		InetAddress ip = this.address.getAddress();
		String literal = ip.getHostAddress().replaceFirst("%.*", "");
		return (ip.isLoopbackAddress() ? "localhost" : literal.contains(":") ? "[" + literal + "]" : literal) + ":"
				+ this.address.getPort();
	}

}
