package dev.graceful.it.parity;

import java.nio.charset.StandardCharsets;
import java.time.Duration;
import java.util.Map;

import reactor.core.publisher.Flux;
import reactor.core.publisher.Mono;

import org.springframework.context.ApplicationContext;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Import;
import org.springframework.http.MediaType;
import org.springframework.http.ResponseEntity;
import org.springframework.http.server.reactive.ContextPathCompositeHandler;
import org.springframework.http.server.reactive.HttpHandler;
import org.springframework.http.server.reactive.ServerHttpRequest;
import org.springframework.http.server.reactive.ServerHttpResponse;
import org.springframework.web.bind.annotation.GetMapping;
import org.springframework.web.bind.annotation.RestController;
import org.springframework.web.server.WebFilter;
import org.springframework.web.server.adapter.WebHttpHandlerBuilder;

/**
 * WebFlux, behind an {@code HttpHandler} of the application's own under {@code /shop}.
 */
@Import(Streams.class)
@RestController
class ReactiveShop {

	@Bean
	static HttpHandler httpHandler(ApplicationContext context) {
		return new ContextPathCompositeHandler(
				Map.of("/shop", WebHttpHandlerBuilder.applicationContext(context).build()));
	}

	@Bean
	static WebFilter audit() {
		return (exchange, chain) -> !exchange.getRequest().getPath().value().endsWith("/slow") ? chain.filter(exchange)
				: chain.filter(exchange)

					.then(Mono.delay(Duration.ofMillis(100)))

					.doOnNext((tick) -> App.saw("audited", true))
					.then();
	}

	@GetMapping("/types")
	String types(ServerHttpRequest request, ServerHttpResponse response) {
		return request.getClass().getName() + " " + response.getClass().getName();
	}

	@GetMapping("/slow")
	Mono<String> slow() {
		System.out.println("began /slow");
		return Mono.delay(Duration.ofMillis(1200)).thenReturn("slow");
	}

	@GetMapping("/endless/wildcard")
	ResponseEntity<Flux<?>> wildcard() {
		return ResponseEntity.ok()
			.contentType(MediaType.TEXT_EVENT_STREAM)
			.body(Streams.numbers("/endless/wildcard").map((number) -> Map.of("n", number)));
	}

	@GetMapping("/endless/ragged")
	Mono<Void> ragged(ServerHttpResponse response) {
		return passOn(response, MediaType.TEXT_EVENT_STREAM, Streams.ragged("/endless/ragged", "data: {\"n\":1}\n\n"));
	}

	@GetMapping("/endless/ndjson")
	Mono<Void> ndjson(ServerHttpResponse response) {
		return passOn(response, MediaType.APPLICATION_NDJSON, Streams.ragged("/endless/ndjson", "{\"n\":1}\n"));
	}

	private Mono<Void> passOn(ServerHttpResponse response, MediaType type, Flux<String> chunks) {
		response.getHeaders().setContentType(type);
		return response.writeAndFlushWith(chunks
			.map((chunk) -> Mono.just(response.bufferFactory().wrap(chunk.getBytes(StandardCharsets.UTF_8)))));
	}

}
