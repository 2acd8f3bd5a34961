package dev.graceful.it.servers;

import java.time.Duration;
import java.util.Map;

import reactor.core.publisher.Flux;
import reactor.core.publisher.Mono;

import org.springframework.boot.autoconfigure.condition.ConditionalOnWebApplication;
import org.springframework.boot.web.server.reactive.ReactiveWebServerFactory;
import org.springframework.context.annotation.Bean;
import org.springframework.core.io.buffer.DataBufferUtils;
import org.springframework.http.ZeroCopyHttpOutputMessage;
import org.springframework.http.server.reactive.ServerHttpRequest;
import org.springframework.http.server.reactive.ServerHttpResponse;
import org.springframework.web.bind.annotation.GetMapping;
import org.springframework.web.bind.annotation.PathVariable;
import org.springframework.web.bind.annotation.PostMapping;
import org.springframework.web.bind.annotation.RestController;
import org.springframework.web.reactive.HandlerMapping;
import org.springframework.web.reactive.config.WebFluxConfigurer;
import org.springframework.web.reactive.handler.SimpleUrlHandlerMapping;
import org.springframework.web.reactive.socket.WebSocketHandler;
import org.springframework.web.reactive.socket.server.WebSocketService;
import org.springframework.web.reactive.socket.server.support.HandshakeWebSocketService;
import org.springframework.web.reactive.socket.server.upgrade.JettyRequestUpgradeStrategy;
import org.springframework.web.reactive.socket.server.upgrade.ReactorNettyRequestUpgradeStrategy;
import org.springframework.web.reactive.socket.server.upgrade.StandardWebSocketUpgradeStrategy;

/**
 * What WebFlux does in its own way.
 */
@ConditionalOnWebApplication(type = ConditionalOnWebApplication.Type.REACTIVE)
@RestController
class ReactiveApp {

	private final Script script;

	ReactiveApp(Script script) {
		this.script = script;
	}

	@GetMapping("/block/{name}")
	Mono<String> block(@PathVariable String name) {
		this.script.reach(name + " began");
		return Mono.fromFuture(this.script.when(name));
	}

	@GetMapping(path = "/late-stream/{name}", produces = "text/event-stream")
	Flux<String> lateStream(@PathVariable String name) {
		return block(name).concatWith(Flux.never());
	}

	@GetMapping("/aftermath/{name}")
	Mono<Void> aftermath(@PathVariable String name, ServerHttpResponse response) {
		response.getHeaders().setContentLength(1);
		return response
			.writeWith(Mono.delay(Duration.ofMillis(1)).map((tick) -> response.bufferFactory().wrap(new byte[1])))
			.then(Mono.delay(Duration.ofMillis(5)))
			.doOnNext((tick) -> this.script.reach(name))
			.then();
	}

	@PostMapping("/upload")
	Mono<String> upload(ServerHttpRequest request) {
		this.script.reach("upload began");
		return DataBufferUtils.join(request.getBody()).map((body) -> {
			int size = body.readableByteCount();
			DataBufferUtils.release(body);
			return Integer.toString(size);
		});
	}

	@GetMapping("/zero-copy")
	String zeroCopy(ServerHttpResponse response) {
		return Boolean.toString(response instanceof ZeroCopyHttpOutputMessage);
	}

	@Bean
	HandlerMapping sockets() {
		WebSocketHandler handler = (session) -> Mono.when(session.send(Mono.just(session.textMessage("hello"))),
				session.receive().then(), session.closeStatus()
					.doOnNext((status) -> this.script.reach("socket closed with " + status.getCode())));
		return new SimpleUrlHandlerMapping(Map.of("/socket", handler), -1);
	}

	// Spring goes by the class path, which has all servers in the tests' own JVM.
	@Bean
	WebFluxConfigurer handshakes(ReactiveWebServerFactory factory) {
		String server = factory.getClass().getSimpleName();
		return new WebFluxConfigurer() {

			@Override
			public WebSocketService getWebSocketService() {
				return new HandshakeWebSocketService(server.startsWith("Netty")
						? new ReactorNettyRequestUpgradeStrategy() : server.startsWith("Jetty")
								? new JettyRequestUpgradeStrategy() : new StandardWebSocketUpgradeStrategy());
			}

		};
	}

}
