package dev.graceful.it.parity;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.charset.StandardCharsets;
import java.util.Map;

import jakarta.servlet.AsyncContext;
import jakarta.servlet.ServletOutputStream;
import jakarta.servlet.WriteListener;
import jakarta.servlet.http.HttpServlet;
import jakarta.servlet.http.HttpServletRequest;
import jakarta.servlet.http.HttpServletResponse;
import reactor.core.publisher.Flux;

import org.springframework.boot.web.servlet.ServletRegistrationBean;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Import;
import org.springframework.http.MediaType;
import org.springframework.http.ResponseEntity;
import org.springframework.web.bind.annotation.GetMapping;
import org.springframework.web.bind.annotation.RestController;
import org.springframework.web.servlet.function.RouterFunction;
import org.springframework.web.servlet.function.RouterFunctions;
import org.springframework.web.servlet.function.ServerResponse;
import org.springframework.web.servlet.mvc.method.annotation.ResponseBodyEmitter;
import org.springframework.web.servlet.mvc.method.annotation.SseEmitter;

/**
 * Spring MVC and plain servlets.
 */
@Import(Streams.class)
@RestController
class ServletShop {

	@GetMapping("/types")
	String types(HttpServletRequest request, HttpServletResponse response) {
		return request.getClass().getName() + " " + response.getClass().getName();
	}

	@GetMapping("/slow")
	String slow() {
		System.out.println("began /slow");
		App.work(1200);
		return "slow";
	}

	@GetMapping("/emitter")
	ResponseEntity<?> emitter() throws IOException {
		SseEmitter emitter = new SseEmitter();
		emitter.send("5€");
		emitter.complete();
		return ResponseEntity.accepted().body(emitter);
	}

	@GetMapping("/endless/wildcard")
	ResponseEntity<?> wildcard() {
		return ResponseEntity.ok()
			.contentType(MediaType.TEXT_EVENT_STREAM)
			.body(Streams.numbers("/endless/wildcard").map((number) -> Map.of("n", number)));
	}

	@GetMapping("/endless/ragged")
	ResponseEntity<ResponseBodyEmitter> ragged() {
		ResponseBodyEmitter emitter = new ResponseBodyEmitter(-1L);
		Streams.ragged("/endless/ragged", "data: {\"n\":1}\n\n").subscribe((chunk) -> {
			try {
				emitter.send(chunk);
			}
			catch (IOException ex) {
				throw new UncheckedIOException(ex);
			}
		}, (error) -> System.out.println("The stream has ended"));
		return ResponseEntity.ok().contentType(MediaType.TEXT_EVENT_STREAM).body(emitter);
	}

	@GetMapping(path = "/endless/ndjson", produces = "application/x-ndjson")
	Flux<String> ndjson() {
		return Streams.ragged("/endless/ndjson", "{\"n\":1}\n");
	}

	@Bean
	RouterFunction<ServerResponse> functions() {
		return RouterFunctions.route()
			.GET("/function", (request) -> ServerResponse.status(432).body("function"))
			.build();
	}

	@Bean
	ServletRegistrationBean<HttpServlet> plainServlet() {
		return new ServletRegistrationBean<>(new PlainServlet(), "/servlet/*");
	}

	@SuppressWarnings("serial")
	static class PlainServlet extends HttpServlet {

		@Override
		protected void doGet(HttpServletRequest request, HttpServletResponse response) throws IOException {
			if (request.getPathInfo().equals("/redirect")) {
				response.sendRedirect("/types");
				return;
			}
			AsyncContext async = request.startAsync();
			response.setContentType("text/event-stream;charset=UTF-8");
			ServletOutputStream out = response.getOutputStream();
			if (request.getPathInfo().equals("/listener")) {
				out.setWriteListener(new Flusher(async, response));
				return;
			}
			try {
				out.print("data: 5€\n\n");
			}
			catch (IOException ex) {
				out.print("data: " + ex.getClass().getName() + "\n\n");
			}
			out.println("data: " + out.getClass().getName() + " " + response.getClass().getName() + "\n");
			async.complete();
		}

	}

	record Flusher(AsyncContext async, HttpServletResponse response) implements WriteListener {

		@Override
		public void onWritePossible() throws IOException {
			if (!this.response.isCommitted()) {
				this.response.getOutputStream().write("data: 5€\n\n".getBytes(StandardCharsets.UTF_8));
				if (this.response.getOutputStream().isReady()) {
					this.response.flushBuffer();
				}
			}
			if (this.response.getOutputStream().isReady()) {
				this.async.complete();
			}
		}

		@Override
		public void onError(Throwable error) {
			App.saw("write error", error.getClass());
			this.async.complete();
		}

	}

}
