package dev.graceful.web.servlet;

import java.util.List;

import org.springframework.beans.factory.ObjectProvider;
import org.springframework.beans.factory.config.BeanPostProcessor;
import org.springframework.web.accept.ContentNegotiationManager;
import org.springframework.web.method.support.HandlerMethodReturnValueHandler;
import org.springframework.web.servlet.mvc.method.annotation.RequestMappingHandlerAdapter;
import org.springframework.web.servlet.mvc.method.annotation.ResponseBodyEmitterReturnValueHandler;

/**
 * Installs the {@link EventStreamHandler}. A handler added the usual way would come after
 * Spring's own, and never be asked.
 */
public final class EventStreamPostProcessor implements BeanPostProcessor {

	private final ObjectProvider<ContentNegotiationManager> negotiation;

	public EventStreamPostProcessor(ObjectProvider<ContentNegotiationManager> negotiation) {

		this.negotiation = negotiation;
	}

	@Override
	public Object postProcessAfterInitialization(Object bean, String beanName) {
		if (bean instanceof RequestMappingHandlerAdapter adapter) {
			List<HandlerMethodReturnValueHandler> handlers = adapter.getReturnValueHandlers();
			if (handlers != null) {
				adapter.setReturnValueHandlers(handlers.stream().map((handler) -> wrap(handler, adapter)).toList());
			}
		}
		return bean;
	}

	private HandlerMethodReturnValueHandler wrap(HandlerMethodReturnValueHandler handler,
			RequestMappingHandlerAdapter adapter) {
		// By name, since the handler for a ResponseEntity<?> came after Framework 7.0.
		boolean streams = handler instanceof ResponseBodyEmitterReturnValueHandler
				|| handler.getClass().getSimpleName().equals("ResponseEntityReturnValueHandler");
		return streams ? new EventStreamHandler(handler, adapter.getReactiveAdapterRegistry(),
				this.negotiation.getIfUnique(ContentNegotiationManager::new)) : handler;
	}

}
