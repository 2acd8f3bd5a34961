package dev.graceful.web.netty;

import java.nio.channels.ClosedChannelException;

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
import io.netty.handler.codec.http.HttpRequest;
import io.netty.handler.codec.http.HttpResponse;
import io.netty.handler.codec.http.HttpResponseStatus;
import io.netty.handler.codec.http.LastHttpContent;
import io.netty.util.AttributeKey;
import io.netty.util.ReferenceCountUtil;
import org.jspecify.annotations.Nullable;
import reactor.core.publisher.Mono;
import reactor.netty.Connection;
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

	/**
	 * An exchange that outlives its channel, whose pipeline is then empty.
	 */
	private static final AttributeKey<NettyExchange> AFTERMATH = AttributeKey.valueOf(NAME);

	private @Nullable NettyExchange exchange;

	private @Nullable NettyExchange last;

	/**
	 * Begin the exchange of a request that is about to be read.
	 */
	static Exchange begin(Channel channel, HttpServerRequest request, HttpServerResponse response,
			@Nullable RequestGate gate, @Nullable NettyConnection connection) {
		ChannelHandlerContext context = channel.pipeline().context(ExchangeHandler.class);
		if (context == null) {
			context = channel.pipeline()
				.addBefore(NettyPipeline.ReactiveBridge, NAME, new ExchangeHandler())
				.context(NAME);
		}
		ExchangeHandler handler = (ExchangeHandler) context.handler();
		handler.end();
		NettyExchange exchange = NettyExchange.begin(gate, connection, response, context, handler.last);
		handler.exchange = exchange;
		handler.last = exchange;
		exchange.refused = !exchange.admit(request.method().name(), fromThePath(request.uri()),
				request.requestHeaders().get(RequestGate.REQUEST_ID));
		return exchange;
	}

	// A proxy may send a whole URL.
	private static String fromThePath(String target) {
		return target.startsWith("/") ? target : target.replaceFirst("^\\w+://[^/?]*", "");
	}

	/**
	 * End the exchange of a request that Reactor Netty is done with.
	 */
	static void end(Channel channel, Connection request) {
		if (channel.pipeline().get(NAME) instanceof ExchangeHandler handler && handler.exchange != null
				&& handler.exchange.isFor(request)) {
			handler.end();
		}
		else if (channel.hasAttr(AFTERMATH)) {
			NettyExchange exchange = channel.attr(AFTERMATH).getAndSet(null);
			if (exchange != null) {
				exchange.release();
			}
		}
	}

	static @Nullable NettyExchange find(Connection request) {
		return (request.channel().pipeline().get(NAME) instanceof ExchangeHandler handler && handler.exchange != null
				&& handler.exchange.isFor(request)) ? handler.exchange : null;
	}

	private void end() {
		if (this.exchange != null) {
			this.exchange.release();
			this.exchange = null;
		}
	}

	// The application's handler is only called for a request that gets past here.
	@Override
	public void channelRead(ChannelHandlerContext context, Object message) {
		NettyExchange exchange = this.exchange;
		if (exchange == null || !exchange.refused || !(message instanceof HttpRequest)) {
			context.fireChannelRead(message);
			return;
		}
		ReferenceCountUtil.release(message);
		HttpServerResponse response = exchange.response();
		response.status(HttpResponseStatus.SERVICE_UNAVAILABLE)
			.header(HttpHeaderNames.RETRY_AFTER, RequestGate.RETRY_AFTER_SECONDS)
			.header(HttpHeaderNames.CONTENT_TYPE, HttpHeaderValues.TEXT_PLAIN)
			.sendString(Mono.just(RequestGate.REFUSAL))
			.then()
			.subscribe(((Connection) response).disposeSubscriber());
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
		ByteBuf bytes = (message instanceof HttpContent content) ? content.content()
				: (message instanceof ByteBuf buffer) ? buffer : null;
		if (!exchange.finishedEarly && cutter != null && bytes != null && !(message instanceof HttpResponse)) {
			int allowed = cutter.allow(bytes.nioBuffer());
			if (allowed < bytes.readableBytes()) {
				context.write(bytes.retainedSlice(bytes.readerIndex(), allowed));
				exchange.finishEarly();
			}
		}
		if (exchange.finishedEarly) {
			ReferenceCountUtil.release(message);
			context.channel().closeFuture().addListener((closed) -> promise.tryFailure(new ClosedChannelException()));
			return;
		}
		exchange.lastSent |= exchange.headersSent && message instanceof LastHttpContent;
		context.write(message, promise);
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
		if (exchange != null && exchange.sentAway && exchange.lastSent && !exchange.refused) {
			this.exchange = null;
			context.channel().attr(AFTERMATH).set(exchange);
			return;
		}
		context.fireChannelInactive();
		end();
	}

}
