package dev.graceful.warmup.http;

import java.io.IOException;

import jakarta.servlet.Filter;
import jakarta.servlet.FilterChain;
import jakarta.servlet.ServletException;
import jakarta.servlet.ServletRequest;
import jakarta.servlet.ServletResponse;
import jakarta.servlet.http.HttpServletRequest;

import org.springframework.core.Ordered;

import dev.graceful.GracefulWarmup;

/**
 * Sets {@link GracefulWarmup#REQUEST_ATTRIBUTE} in a servlet application.
 *
 * @param mark knows the warm-up's requests
 */
public record WarmupFilter(WarmupMark mark) implements Filter, Ordered {

	@Override
	public void doFilter(ServletRequest request, ServletResponse response, FilterChain chain)
			throws IOException, ServletException {
		if (this.mark.isInUse() && request instanceof HttpServletRequest http
				&& this.mark.matches(http.getHeader(WarmupMark.HEADER))) {
			request.setAttribute(GracefulWarmup.REQUEST_ATTRIBUTE, Boolean.TRUE);
		}
		chain.doFilter(request, response);
	}

	@Override
	public int getOrder() {
		return HIGHEST_PRECEDENCE;
	}

}
