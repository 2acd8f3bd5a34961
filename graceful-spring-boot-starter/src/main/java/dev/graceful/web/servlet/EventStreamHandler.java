package dev.graceful.web.servlet;

import java.util.Collection;
import java.util.Comparator;
import java.util.List;

import org.jspecify.annotations.Nullable;
import reactor.core.publisher.Flux;
import reactor.core.publisher.Sinks;

import org.springframework.core.MethodParameter;
import org.springframework.core.ReactiveAdapter;
import org.springframework.core.ReactiveAdapterRegistry;
import org.springframework.core.ResolvableType;
import org.springframework.http.MediaType;
import org.springframework.http.ResponseEntity;
import org.springframework.http.codec.ServerSentEvent;
import org.springframework.util.ClassUtils;
import org.springframework.web.HttpMediaTypeNotAcceptableException;
import org.springframework.web.accept.ContentNegotiationManager;
import org.springframework.web.context.request.NativeWebRequest;
import org.springframework.web.method.support.HandlerMethodReturnValueHandler;
import org.springframework.web.method.support.ModelAndViewContainer;
import org.springframework.web.servlet.HandlerMapping;
import org.springframework.web.servlet.mvc.method.annotation.ResponseBodyEmitter;
import org.springframework.web.servlet.mvc.method.annotation.SseEmitter;

import dev.graceful.web.stream.StreamFormat;
import dev.graceful.web.stream.StreamSource;

/**
 * Stands in front of Spring MVC's handlers for emitters and reactive types, and leaves
 * with the request the gentlest way to end what a controller has returned.
 */
final class EventStreamHandler implements HandlerMethodReturnValueHandler {

	private static final boolean REACTOR_PRESENT = ClassUtils.isPresent("reactor.core.publisher.Flux",
			EventStreamHandler.class.getClassLoader());

	private final HandlerMethodReturnValueHandler delegate;

	private final ReactiveAdapterRegistry adapters;

	private final ContentNegotiationManager negotiation;

	EventStreamHandler(HandlerMethodReturnValueHandler delegate, ReactiveAdapterRegistry adapters,
			ContentNegotiationManager negotiation) {
		this.delegate = delegate;
		this.adapters = adapters;
		this.negotiation = negotiation;
	}

	@Override
	public boolean supportsReturnType(MethodParameter returnType) {
		return this.delegate.supportsReturnType(returnType);
	}

	@Override
	public void handleReturnValue(@Nullable Object value, MethodParameter returnType, ModelAndViewContainer container,
			NativeWebRequest request) throws Exception {
		ResponseEntity<?> entity = (value instanceof ResponseEntity<?> responseEntity) ? responseEntity : null;
		Object body = (entity != null) ? entity.getBody() : value;
		ReactiveAdapter adapter = (body != null && REACTOR_PRESENT) ? this.adapters.getAdapter(body.getClass()) : null;
		if (body instanceof SseEmitter emitter) {
			// It waits for the lock that is held while an event is written.
			note(request, new Returned(MediaType.TEXT_EVENT_STREAM_VALUE, emitter::complete, true));
		}
		else if (body instanceof ResponseBodyEmitter emitter) {
			String type = streamType(declaredTypes(entity, request));
			if (type != null) {
				note(request, new Returned(type, emitter::complete, false));
			}
		}
		else if (body != null && adapter != null && adapter.isMultiValue()) {
			Object endable = makeEndable(body, adapter, entity, returnType, request);
			if (endable != body) {
				value = (entity != null) ? new ResponseEntity<>(endable, entity.getHeaders(), entity.getStatusCode())
						: endable;
			}
		}
		this.delegate.handleReturnValue(value, returnType, container, request);
	}

	// By the rules with which Spring decides whether to stream a publisher, and how.
	private Object makeEndable(Object publisher, ReactiveAdapter adapter, @Nullable ResponseEntity<?> entity,
			MethodParameter returnType, NativeWebRequest request) throws HttpMediaTypeNotAcceptableException {
		Class<?> element = ResolvableType.forMethodParameter((entity != null) ? returnType.nested() : returnType)
			.getGeneric()
			.toClass();
		Collection<MediaType> declared = declaredTypes(entity, request);
		String type = ServerSentEvent.class.isAssignableFrom(element) ? MediaType.TEXT_EVENT_STREAM_VALUE
				: streamType(declared.isEmpty() ? this.negotiation.resolveMediaTypes(request) : declared);
		if (type == null) {
			return publisher;
		}
		boolean passedOnAsItIs = StreamFormat.of(type) == StreamFormat.JSON_LINES
				&& CharSequence.class.isAssignableFrom(element);
		PublisherSwitch publisherSwitch = new PublisherSwitch();
		note(request, new Returned(type, publisherSwitch::end, !passedOnAsItIs));
		return publisherSwitch.applyTo(adapter, publisher);
	}

	private void note(NativeWebRequest request, StreamSource source) {
		request.setAttribute(StreamSource.ATTRIBUTE, source, NativeWebRequest.SCOPE_REQUEST);
	}

	private @Nullable String streamType(Collection<MediaType> types) {
		return types.stream()
			.map(MediaType::toString)
			.filter((type) -> StreamFormat.of(type) != null)
			.min(Comparator.comparing((type) -> StreamFormat.of(type) != StreamFormat.SERVER_SENT_EVENTS))
			.orElse(null);
	}

	@SuppressWarnings("unchecked")
	private Collection<MediaType> declaredTypes(@Nullable ResponseEntity<?> entity, NativeWebRequest request) {
		MediaType preset = (entity != null) ? entity.getHeaders().getContentType() : null;
		Object producible = request.getAttribute(HandlerMapping.PRODUCIBLE_MEDIA_TYPES_ATTRIBUTE,
				NativeWebRequest.SCOPE_REQUEST);
		return (preset != null) ? List.of(preset)
				: (producible != null) ? (Collection<MediaType>) producible : List.of();
	}

	private record Returned(String contentType, Runnable ending, boolean endsBetweenEvents) implements StreamSource {

		@Override
		public void end() {
			this.ending.run();
		}

	}

	/**
	 * Ends a publisher between two elements. Its source is cancelled, as when the client
	 * leaves. A class of its own, because Reactor is optional.
	 */
	private static final class PublisherSwitch {

		private final Sinks.Empty<Void> end = Sinks.empty();

		Object applyTo(ReactiveAdapter adapter, Object publisher) {
			return Flux.from(adapter.toPublisher(publisher)).takeUntilOther(this.end.asMono());
		}

		void end() {
			this.end.tryEmitEmpty();
		}

	}

}
