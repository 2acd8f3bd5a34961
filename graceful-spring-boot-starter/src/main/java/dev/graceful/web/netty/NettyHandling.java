package dev.graceful.web.netty;

import org.jspecify.annotations.Nullable;
import reactor.core.publisher.Mono;
import reactor.netty.Connection;

/**
 * Keeps a request in flight until its handler has finished. Reactor Netty lets go of it
 * as soon as a whole response is sent, while filters may have more to do.
 */
public final class NettyHandling {

	private NettyHandling() {
	}

	public static Mono<Void> follow(@Nullable Object nativeRequest, Mono<Void> handling) {
		NettyExchange exchange = (nativeRequest instanceof Connection request) ? ExchangeHandler.find(request) : null;
		return (exchange != null) ? handling.doFirst(exchange::hold).doFinally((signal) -> exchange.release())
				: handling;
	}

}
