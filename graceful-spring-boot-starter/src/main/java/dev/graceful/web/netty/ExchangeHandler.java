package dev.graceful.web.netty;

import java.nio.channels.ClosedChannelException;
import java.util.Objects;

import io.netty.buffer.ByteBuf;
import io.netty.channel.Channel;
import io.netty.channel.ChannelDuplexHandler;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ChannelPromise;
import io.netty.channel.ServerChannel;
import io.netty.handler.codec.http.HttpContent;
import io.netty.handler.codec.http.HttpHeaderNames;
import io.netty.handler.codec.http.HttpHeaderValues;
import io.netty.handler.codec.http.HttpHeaders;
import io.netty.handler.codec.http.HttpResponse;
import io.netty.handler.codec.http.LastHttpContent;
import io.netty.util.AttributeKey;
import io.netty.util.ReferenceCountUtil;
import org.jspecify.annotations.Nullable;
import reactor.netty.NettyPipeline;
import reactor.netty.http.server.HttpServerRequest;
import reactor.netty.http.server.HttpServerResponse;

import dev.graceful.web.Exchange;
import dev.graceful.web.RequestGate;
import dev.graceful.web.stream.EventCutter;

/**
 * Stands between Reactor Netty's HTTP handling and the application, on one HTTP/1
 * connection or one stream. Confined to the event loop.
 */
final class ExchangeHandler extends ChannelDuplexHandler {

	private static final String NAME = "graceful.exchange";

	// Quicker than a search of the pipeline, which is also emptied when the channel
	// closes.
	private static final AttributeKey<ExchangeHandler> HANDLER = AttributeKey.valueOf(NAME);

	private final @Nullable RequestGate gate;

	private final @Nullable NettyConnection connection;

	private @Nullable ChannelHandlerContext context;

	private @Nullable NettyExchange exchange;

	private @Nullable NettyExchange last;

	private ExchangeHandler(@Nullable RequestGate gate, @Nullable NettyConnection connection) {
		this.gate = gate;
		this.connection = connection;
	}

	static @Nullable ExchangeHandler of(Channel channel) {
		return channel.attr(HANDLER).get();
	}

	static ExchangeHandler addTo(Channel channel, @Nullable RequestGate gate, @Nullable NettyConnection connection) {
		ExchangeHandler handler = new ExchangeHandler(gate, connection);
		handler.context = channel.pipeline().addBefore(NettyPipeline.ReactiveBridge, NAME, handler).context(NAME);
		channel.attr(HANDLER).set(handler);
		return handler;
	}

	@Nullable NettyConnection connection() {
		return this.connection;
	}

	/**
	 * Begin the exchange of a request that is about to be read.
	 */
	Exchange begin(HttpServerRequest request, HttpServerResponse response) {
		end();
		ChannelHandlerContext context = Objects.requireNonNull(this.context);
		NettyExchange exchange = NettyExchange.begin(this.gate, this.connection, request.requestHeaders(), response,
				context, this.last);
		this.exchange = exchange;
		this.last = exchange;
		exchange.refused = !exchange.admit(request.method().name(), fromThePath(request.uri()));
		if (exchange.refused) {
			context.pipeline().addAfter(NAME, null, new NettyRefusal(response));
		}
		return exchange;
	}

	// A proxy may send a whole URL.
	private static String fromThePath(String target) {
		return target.startsWith("/") ? target : target.replaceFirst("^\\w+://[^/?]*", "");
	}

	@Nullable NettyExchange find(Object request) {
		return (this.exchange != null && this.exchange.isFor(request)) ? this.exchange : null;
	}

	/**
	 * End the exchange, since Reactor Netty is done with its request.
	 */
	void end() {
		NettyExchange exchange = this.exchange;
		if (exchange != null) {
			this.exchange = null;
			exchange.release();
		}
	}

	@Override
	public void write(ChannelHandlerContext context, Object message, ChannelPromise promise) {
		NettyExchange exchange = this.exchange;
		if (exchange == null) {
			context.write(message, promise);
			return;
		}
		if (!exchange.finishedEarly && message instanceof HttpResponse response && response.status().code() >= 200) {
			beforeHeaders(context, exchange, response);
		}
		EventCutter cutter = exchange.cutter();
		if (cutter != null && !exchange.finishedEarly && !(message instanceof HttpResponse)) {
			cut(context, exchange, cutter, message);
		}
		if (exchange.finishedEarly) {
			ReferenceCountUtil.release(message);
			context.channel().closeFuture().addListener((closed) -> promise.tryFailure(new ClosedChannelException()));
			return;
		}
		exchange.lastSent |= exchange.headersSent && message instanceof LastHttpContent;
		context.write(message, promise);
	}

	private void cut(ChannelHandlerContext context, NettyExchange exchange, EventCutter cutter, Object message) {
		if (((message instanceof HttpContent content) ? content.content() : message) instanceof ByteBuf bytes) {
			int allowed = cutter.allow(bytes.nioBuffer());
			if (allowed < bytes.readableBytes()) {
				context.write(bytes.retainedSlice(bytes.readerIndex(), allowed));
				exchange.finishEarly();
			}
		}
	}

	private void beforeHeaders(ChannelHandlerContext context, NettyExchange exchange, HttpResponse response) {
		HttpHeaders headers = response.headers();
		boolean opaque = headers.contains(HttpHeaderNames.CONTENT_LENGTH)
				|| headers.contains(HttpHeaderNames.CONTENT_ENCODING);
		exchange.headersSent = true;
		exchange.bodyBegins(opaque ? null : headers.get(HttpHeaderNames.CONTENT_TYPE));
		if (exchange.shouldShed(response.status().code()) && context.channel().parent() instanceof ServerChannel) {
			headers.set(HttpHeaderNames.CONNECTION, HttpHeaderValues.CLOSE);
			exchange.sentAway = true;
		}
	}

	@Override
	public void channelInactive(ChannelHandlerContext context) {
		NettyExchange exchange = this.exchange;
		// The close that we asked for must not cancel what a handler does after its
		// response.
		if (exchange == null || !exchange.sentAway || !exchange.lastSent || exchange.refused) {
			context.fireChannelInactive();
			end();
		}
	}

}
