// This file is only for Spring Boot 4.
package dev.graceful.it.messaging;

import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.nio.charset.StandardCharsets;
import java.util.concurrent.Future;
import java.util.concurrent.TimeUnit;

import io.grpc.BindableService;
import io.grpc.CallOptions;
import io.grpc.Channel;
import io.grpc.MethodDescriptor;
import io.grpc.ServerServiceDefinition;
import io.grpc.stub.ClientCalls;
import io.grpc.stub.ServerCalls;
import io.grpc.stub.StreamObserver;

import org.springframework.util.Assert;

/**
 * A gRPC service that answers with its name. The request {@code hold} waits for the test,
 * and {@code throw} fails.
 */
class Echo implements BindableService {

	private static final MethodDescriptor<String, String> SAY = MethodDescriptor
		.newBuilder(new TextMarshaller(), new TextMarshaller())
		.setType(MethodDescriptor.MethodType.UNARY)
		.setFullMethodName("test.Echo/Say")
		.build();

	final Hold hold = new Hold();

	String name = "old";

	static Future<String> say(Channel channel, String request) {
		return ClientCalls.futureUnaryCall(
				channel.newCall(SAY, CallOptions.DEFAULT.withDeadlineAfter(30, TimeUnit.SECONDS)), request);
	}

	@Override
	public ServerServiceDefinition bindService() {
		return ServerServiceDefinition.builder("test.Echo")
			.addMethod(SAY, ServerCalls.asyncUnaryCall(this::answer))
			.build();
	}

	private void answer(String request, StreamObserver<String> response) {
		Assert.state(!request.equals("throw"), "As requested");
		if (request.equals("hold")) {
			this.hold.pass();
		}
		response.onNext(this.name);
		response.onCompleted();
	}

	private static final class TextMarshaller implements MethodDescriptor.Marshaller<String> {

		@Override
		public InputStream stream(String value) {
			return new ByteArrayInputStream(value.getBytes(StandardCharsets.UTF_8));
		}

		@Override
		public String parse(InputStream stream) {
			try {
				return new String(stream.readAllBytes(), StandardCharsets.UTF_8);
			}
			catch (IOException ex) {
				throw new UncheckedIOException(ex);
			}
		}

	}

}
