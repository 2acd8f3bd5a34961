package dev.graceful.web.servlet;

import jakarta.servlet.DispatcherType;
import jakarta.servlet.FilterRegistration;
import jakarta.servlet.ServletContext;

import org.springframework.boot.web.servlet.FilterRegistrationBean;

import dev.graceful.web.RequestGate;
import dev.graceful.web.server.ConnectionTracker;

/**
 * Gives a servlet container as much as its adapter leaves to be done, since each filter
 * and listener costs every request.
 */
public final class InFlightRegistration extends FilterRegistrationBean<InFlightFilter> {

	private final ConnectionTracker server;

	public InFlightRegistration(RequestGate gate, ConnectionTracker server) {
		super(new InFlightFilter(gate, server));
		this.server = server;
		setDispatcherTypes(DispatcherType.REQUEST);
		setOrder(HIGHEST_PRECEDENCE);
	}

	@Override
	protected FilterRegistration.Dynamic addRegistration(String description, ServletContext servletContext) {
		if (!this.server.hasPorts()) {
			servletContext.addListener(new ForeignContainerListener());
		}
		return super.addRegistration(description, servletContext);
	}

	// Left without a mapping, because Boot logs a filter that is disabled.
	@Override
	protected void configure(FilterRegistration.Dynamic registration) {
		if (!this.server.seesServletRequests()) {
			super.configure(registration);
		}
	}

}
