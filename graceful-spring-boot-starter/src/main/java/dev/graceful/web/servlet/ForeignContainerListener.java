package dev.graceful.web.servlet;

import jakarta.servlet.ServletRequest;
import jakarta.servlet.ServletRequestEvent;
import jakarta.servlet.ServletRequestListener;

import dev.graceful.InFlightTracker;

/**
 * Keeps the tickets in a container that the starter has no adapter for, as when the
 * application is a WAR.
 */
public final class ForeignContainerListener implements ServletRequestListener {

	private static final String TICKET = ForeignContainerListener.class.getName() + ".ticket";

	@Override
	public void requestInitialized(ServletRequestEvent event) {
		if (!follows(event.getServletRequest())) {
			event.getServletRequest().setAttribute(TICKET, Boolean.TRUE);
		}
	}

	static boolean follows(ServletRequest request) {
		return request.getAttribute(TICKET) != null;
	}

	static void keep(InFlightTracker.Ticket ticket, ServletRequest request) {
		if (request.isAsyncStarted()) {
			request.getAsyncContext().addListener(new CompletionListener(ticket::close));
		}
		else {
			request.setAttribute(TICKET, ticket);
		}
	}

	@Override
	public void requestDestroyed(ServletRequestEvent event) {
		if (event.getServletRequest().getAttribute(TICKET) instanceof InFlightTracker.Ticket ticket) {
			ticket.close();
		}
	}

}
