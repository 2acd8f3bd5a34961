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
record AsyncSource(AsyncContext async, ServletResponse response) implements StreamSource {

	/**
	 * Leave a source with a request that has become asynchronous and has none.
	 */
	static void note(ServletRequest request, ServletResponse response) {
		if (request.isAsyncStarted() && request.getAttribute(ATTRIBUTE) == null) {
			try {
				request.setAttribute(ATTRIBUTE, new AsyncSource(request.getAsyncContext(), response));
			}
			catch (IllegalStateException ex) {
				// Another thread has completed it meanwhile.
			}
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
