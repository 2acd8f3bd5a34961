package dev.graceful.web.servlet;

import jakarta.servlet.ServletRequest;
import jakarta.servlet.ServletRequestEvent;
import jakarta.servlet.ServletRequestListener;

import dev.graceful.web.Exchange;

/**
 * Ends the exchanges in a container that the starter has no adapter for, as when the
 * application is a WAR.
 */
final class ForeignContainerListener implements ServletRequestListener {

	private static final String EXCHANGE = ForeignContainerListener.class.getName() + ".exchange";

	@Override
	public void requestInitialized(ServletRequestEvent event) {
		if (!follows(event.getServletRequest())) {
			event.getServletRequest().setAttribute(EXCHANGE, Boolean.TRUE);
		}
	}

	static boolean follows(ServletRequest request) {
		return request.getAttribute(EXCHANGE) != null;
	}

	// An error page is rendered after the filters have returned.
	static void keep(Exchange exchange, ServletRequest request) {
		if (request.isAsyncStarted()) {
			request.getAsyncContext().addListener(new CompletionListener(exchange::end));
		}
		else {
			request.setAttribute(EXCHANGE, exchange);
		}
	}

	@Override
	public void requestDestroyed(ServletRequestEvent event) {
		if (event.getServletRequest().getAttribute(EXCHANGE) instanceof Exchange exchange) {
			exchange.end();
		}
	}

}
