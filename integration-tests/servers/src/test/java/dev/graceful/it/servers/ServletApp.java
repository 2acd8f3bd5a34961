package dev.graceful.it.servers;

import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;

import jakarta.servlet.ServletContext;
import jakarta.servlet.http.HttpServletRequest;
import jakarta.servlet.http.HttpServletResponse;

import org.springframework.boot.autoconfigure.condition.ConditionalOnBooleanProperty;
import org.springframework.boot.autoconfigure.condition.ConditionalOnWebApplication;
import org.springframework.boot.web.error.ErrorAttributeOptions;
import org.springframework.boot.webmvc.error.DefaultErrorAttributes;
import org.springframework.context.ApplicationListener;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Import;
import org.springframework.util.function.ThrowingConsumer;
import org.springframework.web.bind.annotation.GetMapping;
import org.springframework.web.bind.annotation.PathVariable;
import org.springframework.web.bind.annotation.PostMapping;
import org.springframework.web.bind.annotation.RestController;
import org.springframework.web.context.request.WebRequest;
import org.springframework.web.servlet.function.RouterFunction;
import org.springframework.web.servlet.function.RouterFunctions;
import org.springframework.web.servlet.function.ServerResponse;
import org.springframework.web.servlet.mvc.method.annotation.SseEmitter;
import org.springframework.web.socket.CloseStatus;
import org.springframework.web.socket.TextMessage;
import org.springframework.web.socket.WebSocketSession;
import org.springframework.web.socket.config.annotation.EnableWebSocket;
import org.springframework.web.socket.config.annotation.EnableWebSocketMessageBroker;
import org.springframework.web.socket.config.annotation.StompEndpointRegistry;
import org.springframework.web.socket.config.annotation.WebSocketConfigurer;
import org.springframework.web.socket.config.annotation.WebSocketMessageBrokerConfigurer;
import org.springframework.web.socket.handler.TextWebSocketHandler;
import org.springframework.web.socket.messaging.SessionDisconnectEvent;
import org.springframework.web.socket.server.HandshakeHandler;
import org.springframework.web.socket.server.jetty.JettyRequestUpgradeStrategy;
import org.springframework.web.socket.server.standard.StandardWebSocketUpgradeStrategy;
import org.springframework.web.socket.server.support.DefaultHandshakeHandler;

/**
 * What only Spring MVC can do, or does in its own way.
 */
@ConditionalOnWebApplication(type = ConditionalOnWebApplication.Type.SERVLET)
@EnableWebSocket
@Import(ServletApp.Stomp.class)
@RestController
class ServletApp {

	private final Script script;

	ServletApp(Script script) {
		this.script = script;
	}

	@GetMapping("/block/{name}")
	String block(@PathVariable String name) {
		this.script.reach(name + " began");
		this.script.await(name);
		return name;
	}

	@PostMapping("/upload")
	String upload(InputStream body) throws IOException {
		this.script.reach("upload began");
		return Integer.toString(body.readAllBytes().length);
	}

	@GetMapping("/late-stream/{name}")
	SseEmitter lateStream(@PathVariable String name) throws IOException {
		return emitter(block(name));
	}

	@GetMapping("/emitter/{name}")
	SseEmitter emitter(@PathVariable String name) throws IOException {
		SseEmitter emitter = new SseEmitter(-1L);
		emitter.onCompletion(() -> this.script.reach(name + " ended"));
		emitter.onTimeout(() -> this.script.reach(name + " failed"));
		emitter.onError((ex) -> this.script.reach(name + " failed"));
		emitter.send("first");
		return emitter;
	}

	/**
	 * A silent stream, and one that is never silent and whose events take several writes.
	 */
	@Bean
	RouterFunction<ServerResponse> functions() {
		return RouterFunctions.route().GET("/function/silent", (request) -> ServerResponse.sse((sse) -> {
			sse.onComplete(() -> this.script.reach("silent ended"));
			this.script.reach("silent began");
		})).GET("/function/busy", (request) -> ServerResponse.sse((sse) -> {
			sse.onComplete(() -> this.script.reach("busy ended"));
			flood(sse::send);
		})).build();
	}

	private void flood(ThrowingConsumer<Object> sender) {
		new Thread(() -> {
			try {
				while (true) {
					sender.accept(Map.of("text", "x".repeat(20_000)));
					this.script.reach("busy began");
				}
			}
			catch (RuntimeException ex) {
				this.script.reach("sender stopped");
			}
		}).start();
	}

	@GetMapping("/sendfile")
	void sendfile(HttpServletRequest request, HttpServletResponse response) throws IOException {
		Path file = Files.write(Path.of("target", "sendfile.bin"), new byte[TestApp.DOWNLOAD_SIZE]);
		response.setContentLengthLong(Files.size(file));
		request.setAttribute("org.apache.tomcat.sendfile.filename", file.toRealPath().toString());
		request.setAttribute("org.apache.tomcat.sendfile.start", 0L);
		request.setAttribute("org.apache.tomcat.sendfile.end", Files.size(file));
		this.script.reach("sendfile began");
	}

	@GetMapping("/fail")
	String fail() {
		throw new IllegalStateException("For the error page");
	}

	@Bean
	DefaultErrorAttributes slowErrorPage() {
		Script script = this.script;
		return new DefaultErrorAttributes() {

			@Override
			public Map<String, Object> getErrorAttributes(WebRequest request, ErrorAttributeOptions options) {
				if (getError(request) instanceof IllegalStateException) {
					script.reach("error page began");
					script.await("error page");
				}
				return super.getErrorAttributes(request, options);
			}

		};
	}

	// Spring goes by the class path, which has both servers in the tests' own JVM.
	@Bean
	HandshakeHandler handshakeHandler(ServletContext context) {
		return new DefaultHandshakeHandler(context.getServerInfo().startsWith("jetty")
				? new JettyRequestUpgradeStrategy() : new StandardWebSocketUpgradeStrategy());
	}

	@Bean
	WebSocketConfigurer sockets(HandshakeHandler handshakeHandler) {
		Script script = this.script;
		return (registry) -> registry.addHandler(new TextWebSocketHandler() {

			@Override
			public void afterConnectionEstablished(WebSocketSession session) throws IOException {
				session.sendMessage(new TextMessage("hello"));
			}

			@Override
			public void afterConnectionClosed(WebSocketSession session, CloseStatus status) {
				script.reach("socket closed with " + status.getCode());
			}

		}, "/socket").setHandshakeHandler(handshakeHandler);
	}

	@ConditionalOnBooleanProperty("stomp")
	@EnableWebSocketMessageBroker
	static class Stomp {

		@Bean
		WebSocketMessageBrokerConfigurer stompEndpoint(HandshakeHandler handshakeHandler) {
			return new WebSocketMessageBrokerConfigurer() {

				@Override
				public void registerStompEndpoints(StompEndpointRegistry registry) {
					registry.addEndpoint("/stomp").setHandshakeHandler(handshakeHandler);
					registry.addEndpoint("/sockjs").setHandshakeHandler(handshakeHandler).withSockJS();
				}

			};
		}

		@Bean
		ApplicationListener<SessionDisconnectEvent> disconnects(Script script) {
			return (event) -> script.reach("STOMP closed with " + event.getCloseStatus().getCode());
		}

	}

}
