package dev.graceful.web.servlet;

import java.io.IOException;
import java.nio.charset.StandardCharsets;

import jakarta.servlet.Filter;
import jakarta.servlet.FilterChain;
import jakarta.servlet.ServletException;
import jakarta.servlet.ServletRequest;
import jakarta.servlet.ServletResponse;
import jakarta.servlet.http.HttpServletRequest;
import jakarta.servlet.http.HttpServletResponse;

import org.springframework.http.HttpHeaders;

import dev.graceful.InFlightTracker;
import dev.graceful.web.RequestGate;

/**
 * Holds a ticket for each request until its response is complete. An error page is
 * rendered after the filter has returned, so the ticket is left to a
 * {@link TicketKeeper}, or in a foreign container to the
 * {@link ForeignContainerListener}.
 */
public final class InFlightFilter implements Filter {

	private static final byte[] REFUSAL = RequestGate.REFUSAL.getBytes(StandardCharsets.US_ASCII);

	private final RequestGate gate;

	public InFlightFilter(RequestGate gate) {
		this.gate = gate;
	}

	/**
	 * Return whether a request is a real one. A mock's asynchronous processing may never
	 * complete.
	 */
	static boolean isInContainer(ServletRequest request) {
		return request.getAttribute(TicketKeeper.ATTRIBUTE) != null || ForeignContainerListener.follows(request);
	}

	@Override
	public void doFilter(ServletRequest request, ServletResponse response, FilterChain chain)
			throws IOException, ServletException {
		HttpServletRequest httpRequest = (HttpServletRequest) request;
		DrainingResponse httpResponse = new DrainingResponse(httpRequest, (HttpServletResponse) response, this.gate);
		httpResponse.shed();
		String method = httpRequest.getMethod();
		String path = httpRequest.getRequestURI();
		if (this.gate.actuator().matches(method, path, httpRequest.getContextPath().length())) {
			chain.doFilter(request, httpResponse);
			return;
		}
		InFlightTracker.Ticket ticket = this.gate.enter(method, path, httpRequest.getHeader(RequestGate.REQUEST_ID));
		if (ticket == null) {
			refuse(httpResponse);
			return;
		}
		try {
			chain.doFilter(request, httpResponse);
		}
		finally {
			handOver(ticket, request);
			if (!request.isAsyncStarted()) {
				httpResponse.shed();
			}
			else if (isInContainer(request)) {
				httpResponse.followEvents();
			}
		}
	}

	private void handOver(InFlightTracker.Ticket ticket, ServletRequest request) {
		if (request.getAttribute(TicketKeeper.ATTRIBUTE) instanceof TicketKeeper keeper) {
			keeper.keep(ticket);
		}
		else if (ForeignContainerListener.follows(request)) {
			ForeignContainerListener.keep(ticket, request);
		}
		else {
			// MockMvc runs filters, but nothing that would say when the request is over.
			ticket.close();
		}
	}

	// Not sendError: the error page is application code, which has had its last request.
	private void refuse(HttpServletResponse response) throws IOException {
		response.setStatus(HttpServletResponse.SC_SERVICE_UNAVAILABLE);
		response.setHeader(HttpHeaders.RETRY_AFTER, RequestGate.RETRY_AFTER_SECONDS);
		response.setContentType("text/plain");
		response.setContentLength(REFUSAL.length);
		response.getOutputStream().write(REFUSAL);
	}

}
