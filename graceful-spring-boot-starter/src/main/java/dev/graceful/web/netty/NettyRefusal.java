package dev.graceful.web.netty;

import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ChannelInboundHandlerAdapter;
import io.netty.handler.codec.http.HttpHeaderNames;
import io.netty.handler.codec.http.HttpHeaderValues;
import io.netty.handler.codec.http.HttpRequest;
import io.netty.handler.codec.http.HttpResponseStatus;
import io.netty.util.ReferenceCountUtil;
import reactor.core.publisher.Mono;
import reactor.netty.Connection;
import reactor.netty.http.server.HttpServerResponse;

import dev.graceful.web.RequestGate;

/**
 * Answers one request that came too late, in place of the application's handler.
 */
final class NettyRefusal extends ChannelInboundHandlerAdapter {

	private final HttpServerResponse response;

	NettyRefusal(HttpServerResponse response) {
		this.response = response;
	}

	@Override
	public void channelRead(ChannelHandlerContext context, Object message) {
		if (!(message instanceof HttpRequest)) {
			context.fireChannelRead(message);
			return;
		}
		context.pipeline().remove(this);
		ReferenceCountUtil.release(message);
		this.response.status(HttpResponseStatus.SERVICE_UNAVAILABLE)
			.header(HttpHeaderNames.RETRY_AFTER, RequestGate.RETRY_AFTER_SECONDS)
			.header(HttpHeaderNames.CONTENT_TYPE, HttpHeaderValues.TEXT_PLAIN)
			.sendString(Mono.just(RequestGate.REFUSAL))
			.then()
			.subscribe(((Connection) this.response).disposeSubscriber());
	}

}
