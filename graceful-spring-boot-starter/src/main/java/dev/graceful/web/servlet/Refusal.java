package dev.graceful.web.servlet;

import java.io.IOException;

import jakarta.servlet.http.HttpServletResponse;

import org.springframework.http.HttpHeaders;

import dev.graceful.web.RequestGate;

/**
 * Answers a servlet request that came too late.
 */
public final class Refusal {

	private Refusal() {
	}

	// Not sendError: the error page is application code, which has had its last request.
	public static void writeTo(HttpServletResponse response) throws IOException {
		response.setStatus(HttpServletResponse.SC_SERVICE_UNAVAILABLE);
		response.setHeader(HttpHeaders.RETRY_AFTER, RequestGate.RETRY_AFTER_SECONDS);
		response.setContentType("text/plain");
		response.setContentLength(RequestGate.REFUSAL.length());
		response.getOutputStream().print(RequestGate.REFUSAL);
	}

}
