package dev.graceful.web.netty;

import java.util.concurrent.atomic.AtomicInteger;

import io.netty.channel.ChannelFutureListener;
import io.netty.channel.ChannelHandlerContext;
import io.netty.handler.codec.http.DefaultFullHttpResponse;
import io.netty.handler.codec.http.FullHttpResponse;
import io.netty.handler.codec.http.HttpHeaderNames;
import io.netty.handler.codec.http.HttpUtil;
import io.netty.handler.codec.http.LastHttpContent;
import org.jspecify.annotations.Nullable;
import reactor.netty.http.server.HttpServerResponse;

import dev.graceful.web.Exchange;
import dev.graceful.web.RequestGate;
import dev.graceful.web.stream.StreamSource;

/**
 * A request on Reactor Netty. Its fields are confined to the event loop.
 */
final class NettyExchange extends Exchange {

	final HttpServerResponse response;

	private final ChannelHandlerContext context;

	/**
	 * Reactor Netty, and the handler if it is followed. Either may be done first.
	 */
	private final AtomicInteger holders = new AtomicInteger(1);

	boolean refused;

	boolean headersSent;

	boolean sentAway;

	boolean lastSent;

	boolean finishedEarly;

	NettyExchange(@Nullable RequestGate gate, @Nullable NettyConnection connection, HttpServerResponse response,
			ChannelHandlerContext context) {
		super(gate, connection);
		this.response = response;
		this.context = context;
	}

	void hold() {
		this.holders.incrementAndGet();
	}

	void release() {
		if (this.holders.decrementAndGet() == 0) {
			end();
		}
	}

	@Override
	protected StreamSource findSource() {
		return new StreamSource() {

			@Override
			public @Nullable String contentType() {
				return NettyExchange.this.response.responseHeaders().get(HttpHeaderNames.CONTENT_TYPE);
			}

			@Override
			public void end() {
				NettyExchange.this.context.executor().execute(NettyExchange.this::finishEarly);
			}

		};
	}

	/**
	 * Complete the response and close. The handler is cancelled, as when the client
	 * leaves.
	 */
	void finishEarly() {
		if (!this.finishedEarly && !this.lastSent && !hasEnded()) {
			this.finishedEarly = true;
			this.context.writeAndFlush(this.headersSent ? LastHttpContent.EMPTY_LAST_CONTENT : emptyResponse())
				.addListener(ChannelFutureListener.CLOSE);
		}
	}

	private FullHttpResponse emptyResponse() {
		FullHttpResponse empty = new DefaultFullHttpResponse(this.response.version(), this.response.status());
		empty.headers().set(this.response.responseHeaders()).remove(HttpHeaderNames.TRANSFER_ENCODING);
		HttpUtil.setContentLength(empty, 0);
		HttpUtil.setKeepAlive(empty, false);
		return empty;
	}

}
