package dev.graceful.web.servlet;

import jakarta.servlet.AsyncContext;
import jakarta.servlet.ServletRequest;
import jakarta.servlet.ServletResponse;
import org.jspecify.annotations.Nullable;

import dev.graceful.web.stream.StreamSource;

/**
 * An asynchronous servlet request about which no framework has said more.
 *
 * @param async completes it
 * @param response its response
 */
public record AsyncSource(AsyncContext async, ServletResponse response) implements StreamSource {

	/**
	 * Leave a source with a request that has become asynchronous and has none.
	 */
	static void note(ServletRequest request, ServletResponse response) {
		AsyncSource source = of(request, response);
		if (source != null && request.getAttribute(ATTRIBUTE) == null) {
			request.setAttribute(ATTRIBUTE, source);
		}
	}

	/**
	 * Return a source for a request, if it is asynchronous and can still be completed.
	 */
	public static @Nullable AsyncSource of(ServletRequest request, ServletResponse response) {
		try {
			return request.isAsyncStarted() ? new AsyncSource(request.getAsyncContext(), response) : null;
		}
		catch (IllegalStateException ex) {
			// It has failed, or another thread has completed it meanwhile.
			return null;
		}
	}

	@Override
	public @Nullable String contentType() {
		return this.response.getContentType();
	}

	@Override
	public void end() {
		this.async.complete();
	}

}
