package dev.graceful.warmup.http;

import java.io.BufferedInputStream;
import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.net.ProtocolException;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;

/**
 * Reads HTTP/1.1 responses, and keeps nothing of their bodies.
 */
final class ResponseReader {

	private static final int LONGEST_LINE = 65_536;

	private final InputStream in;

	ResponseReader(InputStream in) {
		this.in = new BufferedInputStream(in);
	}

	/**
	 * Read one response to its end.
	 * @param head whether it answers a {@code HEAD}
	 */
	Response read(boolean head) throws IOException {
		Response response = readHead();
		while (response.status < 200) {
			response = readHead();
		}
		if (head || response.status == 204 || response.status == 304) {
			return response;
		}
		if (response.chunked) {
			skipChunks();
		}
		else if (response.length >= 0) {
			this.in.skipNBytes(response.length);
		}
		else {
			this.in.transferTo(OutputStream.nullOutputStream());
			response.closes = true;
		}
		return response;
	}

	private Response readHead() throws IOException {
		String first = line();
		if (!first.startsWith("HTTP/1.") || first.length() < 12) {
			throw new ProtocolException("The answer is not HTTP/1.1");
		}
		Response response = new Response(Integer.parseInt(first, 9, 12, 10));
		for (String line = line(); !line.isEmpty(); line = line()) {
			int colon = line.indexOf(':');
			response.add(line.substring(0, Math.max(0, colon)).toLowerCase(Locale.ROOT),
					line.substring(colon + 1).strip());
		}
		return response;
	}

	private void skipChunks() throws IOException {
		for (long size = chunkSize(); size > 0; size = chunkSize()) {
			this.in.skipNBytes(size);
			line();
		}
		String trailer;
		do {
			trailer = line();
		}
		while (!trailer.isEmpty());
	}

	private long chunkSize() throws IOException {
		return Long.parseLong(line().split(";", 2)[0].strip(), 16);
	}

	private String line() throws IOException {
		StringBuilder line = new StringBuilder();
		for (int next = this.in.read(); next != '\n'; next = this.in.read()) {
			if (next < 0 || line.length() > LONGEST_LINE) {
				throw new EOFException("The response is not complete");
			}
			if (next != '\r') {
				line.append((char) next);
			}
		}
		return line.toString();
	}

	/**
	 * What matters of a response's head.
	 */
	static final class Response {

		final int status;

		final List<String> cookies = new ArrayList<>();

		boolean closes;

		private boolean chunked;

		private long length = -1;

		private Response(int status) {
			this.status = status;
		}

		private void add(String name, String value) {
			switch (name) {
				case "content-length" -> this.length = Long.parseLong(value);
				case "transfer-encoding" -> this.chunked = true;
				case "connection" -> this.closes |= value.toLowerCase(Locale.ROOT).contains("close");
				case "set-cookie" -> this.cookies.add(value.split(";", 2)[0]);
				default -> {
				}
			}
		}

	}

}
