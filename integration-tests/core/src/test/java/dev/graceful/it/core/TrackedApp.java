package dev.graceful.it.core;

import java.io.IOException;
import java.util.concurrent.Callable;
import java.util.concurrent.Semaphore;

import jakarta.servlet.http.HttpServletRequest;
import jakarta.servlet.http.HttpServletResponse;

import org.springframework.boot.autoconfigure.EnableAutoConfiguration;
import org.springframework.boot.webmvc.error.ErrorController;
import org.springframework.web.bind.annotation.GetMapping;
import org.springframework.web.bind.annotation.RequestMapping;
import org.springframework.web.bind.annotation.RestController;
import org.springframework.web.context.request.async.DeferredResult;
import org.springframework.web.servlet.mvc.method.annotation.StreamingResponseBody;

/**
 * Every way that Spring MVC can answer, each held open until the test lets it go on.
 */
@EnableAutoConfiguration(excludeName = {
		"org.springframework.boot.security.autoconfigure.web.servlet.ServletWebSecurityAutoConfiguration",
		"org.springframework.boot.security.autoconfigure.actuate.web.servlet.ManagementWebSecurityAutoConfiguration",
		"org.springframework.boot.micrometer.metrics.autoconfigure.export.otlp.OtlpMetricsExportAutoConfiguration" })
@RestController
class TrackedApp implements ErrorController {

	final Semaphore arrived = new Semaphore(0);

	final Semaphore proceed = new Semaphore(0);

	private String hold() {
		this.arrived.release();
		this.proceed.acquireUninterruptibly();
		return "done";
	}

	@GetMapping("/plain")
	String plain() {
		return hold();
	}

	@GetMapping("/subscription")
	void subscription(HttpServletRequest request, HttpServletResponse response) throws IOException {
		request.startAsync().setTimeout(0);
		response.setContentType("text/event-stream");
		response.getOutputStream().print("data: first\n\n");
		response.flushBuffer();
		this.arrived.release();
	}

	@GetMapping("/callable")
	Callable<String> callable() {
		return this::hold;
	}

	@GetMapping("/deferred")
	DeferredResult<String> deferred() {
		DeferredResult<String> result = new DeferredResult<>();
		new Thread(() -> result.setResult(hold())).start();
		return result;
	}

	@GetMapping("/twice-async")
	Callable<Callable<String>> twiceAsync() {
		return () -> this::hold;
	}

	@GetMapping("/streaming")
	StreamingResponseBody streaming() {
		return (out) -> {
			out.write("do".getBytes());
			out.flush();
			hold();
			out.write("ne".getBytes());
		};
	}

	@GetMapping("/throws")
	String fail() {
		throw new IllegalStateException("broken");
	}

	@GetMapping("/async-throws")
	Callable<String> failLater() {
		return this::fail;
	}

	@GetMapping("/async-timeout")
	DeferredResult<String> never() {
		return new DeferredResult<>(1L);
	}

	@GetMapping("/unfinished")
	DeferredResult<String> unfinished() {
		return new DeferredResult<>();
	}

	@RequestMapping({ "/error" })
	String error() {
		return hold();
	}

	@RequestMapping({ "/quick", "/actuator/mine", "/actuator/info/mine" })
	String quick() {
		return "done";
	}

}
