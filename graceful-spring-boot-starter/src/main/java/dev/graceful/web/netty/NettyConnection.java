package dev.graceful.web.netty;

import io.netty.channel.Channel;
import io.netty.channel.ChannelHandlerContext;
import io.netty.handler.codec.http2.DefaultHttp2GoAwayFrame;
import io.netty.handler.codec.http2.Http2Error;
import io.netty.handler.codec.http2.Http2FrameCodec;

import dev.graceful.web.server.ConnectionTracker;
import dev.graceful.web.server.TrackedConnection;

/**
 * A connection of Reactor Netty.
 */
final class NettyConnection extends TrackedConnection {

	private final Channel channel;

	// Confined to the event loop.
	private boolean hadStream;

	NettyConnection(Channel channel, ConnectionTracker tracker) {
		super(tracker, channel.localAddress(), channel.remoteAddress());
		this.channel = channel;
	}

	void streamOpened(Channel stream) {
		if (!this.hadStream) {
			this.hadStream = true;
			becameMultiplexed();
		}
		// Its last frames can outlast its exchange.
		requestBegan();
		stream.closeFuture().addListener((closed) -> requestEnded());
	}

	@Override
	protected boolean isMultiplexed() {
		return this.channel.pipeline().get(Http2FrameCodec.class) != null;
	}

	// Not close(): its GOAWAY is final, and refuses the streams under way.
	@Override
	protected void sendGoAway() {
		this.channel
			.writeAndFlush(new DefaultHttp2GoAwayFrame(Http2Error.NO_ERROR).setExtraStreamIds(Integer.MAX_VALUE));
	}

	@Override
	protected void closeIdle() {
		this.channel.eventLoop().execute(() -> {
			if (isIdle()) {
				if (isMultiplexed()) {
					this.channel.writeAndFlush(new DefaultHttp2GoAwayFrame(Http2Error.NO_ERROR));
				}
				this.channel.close();
			}
		});
	}

	// From the head of the pipeline, past the handlers that would wait.
	@Override
	public void abort() {
		ChannelHandlerContext first = this.channel.pipeline().firstContext();
		if (first != null) {
			first.close();
		}
	}

}
