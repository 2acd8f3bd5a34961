package dev.graceful.it.parity;

import java.time.Duration;
import java.util.Map;

import reactor.core.publisher.Flux;
import reactor.core.publisher.Mono;

import org.springframework.http.ResponseEntity;
import org.springframework.web.bind.annotation.GetMapping;
import org.springframework.web.bind.annotation.RestController;

/**
 * The responses that both web stacks give in the same way.
 */
@RestController
class Streams {

	static Flux<Long> numbers(String path) {
		return Flux.interval(Duration.ofMillis(10))
			.onBackpressureDrop()
			.map((number) -> 1L)
			.transform((flux) -> announce(path, flux));
	}

	/**
	 * Repeat an event in chunks of which none ends with one, as a proxy may get them.
	 */
	static Flux<String> ragged(String path, String event) {
		return numbers(path).map((number) -> event.substring(3) + event.substring(0, 3))
			.startWith(event.substring(0, 3));
	}

	private static <T> Flux<T> announce(String path, Flux<T> flux) {
		return flux.index().doOnNext((element) -> {
			if (element.getT1() == 5) {
				System.out.println("began " + path);
			}
		}).map((element) -> element.getT2());
	}

	@GetMapping("/status")
	ResponseEntity<String> status() {
		return ResponseEntity.status(432).header("X-Own", "kept").body("status");
	}

	@GetMapping("/empty")
	ResponseEntity<Void> empty() {
		return ResponseEntity.noContent().build();
	}

	@GetMapping(path = "/events", produces = "text/event-stream")
	Flux<String> events() {
		return Flux.just("5€", "last");
	}

	@GetMapping(path = "/lines", produces = "application/x-ndjson")
	Flux<Map<String, Integer>> lines() {
		return Flux.just(Map.of("n", 1), Map.of("n", 2));
	}

	@GetMapping("/fail")
	Mono<String> fail() {
		return Mono.error(new IllegalStateException("For the error page"));
	}

	@GetMapping(path = "/endless/silent", produces = "text/event-stream")
	Flux<String> silent() {
		return Flux.<String>never().doOnSubscribe((subscription) -> System.out.println("began /endless/silent"));
	}

}
