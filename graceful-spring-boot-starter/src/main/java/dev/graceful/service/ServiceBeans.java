package dev.graceful.service;

import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;

import org.springframework.beans.factory.SmartInitializingSingleton;
import org.springframework.boot.SpringApplication;
import org.springframework.boot.WebApplicationType;
import org.springframework.boot.context.event.ApplicationReadyEvent;
import org.springframework.context.ApplicationEvent;
import org.springframework.context.ConfigurableApplicationContext;
import org.springframework.context.event.ContextRefreshedEvent;
import org.springframework.context.event.SmartApplicationListener;

import dev.graceful.ManagedService;
import dev.graceful.ShutdownManager;
import dev.graceful.ShutdownState;
import dev.graceful.lifecycle.SpringContexts;

/**
 * Starts the {@link ManagedService} beans once the context has been refreshed, and ends
 * an application that has no server when they have all ended.
 */
public final class ServiceBeans implements SmartInitializingSingleton, SmartApplicationListener {

	private final ConfigurableApplicationContext context;

	private final ServiceRegistry registry;

	private final ShutdownManager manager;

	private final boolean exitWhenFinished;

	private final Queue<SupervisedService> unstarted = new ConcurrentLinkedQueue<>();

	public ServiceBeans(ConfigurableApplicationContext context, ServiceRegistry registry, ShutdownManager manager,
			boolean exitWhenFinished) {
		this.context = context;
		this.registry = registry;
		this.manager = manager;
		this.exitWhenFinished = exitWhenFinished;
	}

	@Override
	public void afterSingletonsInstantiated() {
		Map<String, ManagedService> beans = this.context.getBeansOfType(ManagedService.class, false, true);
		if (beans.isEmpty()) {
			return;
		}
		List<String> launched = this.registry.services().stream().map(SupervisedService::name).toList();
		ServiceBeanOrder.of(this.context.getBeanFactory(), beans, launched)
			.forEach((name, options) -> this.unstarted
				.add(this.registry.add(name, Objects.requireNonNull(beans.get(name)), options, false)));
	}

	@Override
	public boolean supportsEventType(Class<? extends ApplicationEvent> type) {
		return type == ContextRefreshedEvent.class || type == ApplicationReadyEvent.class;
	}

	@Override
	public void onApplicationEvent(ApplicationEvent event) {
		if (event instanceof ContextRefreshedEvent && event.getSource() == this.context) {
			start();
		}
		else if (event instanceof ApplicationReadyEvent ready && ready.getApplicationContext() == this.context
				&& livesForItsServices(ready.getSpringApplication())) {
			this.registry.observe(new ServiceObserver() {

				@Override
				public void changed(SupervisedService service) {
					exitIfAllEnded();
				}

			});
			exitIfAllEnded();
		}
	}

	private void start() {
		boolean stopping = this.manager.getState().compareTo(ShutdownState.SHUTTING_DOWN) >= 0;
		while (!this.unstarted.isEmpty()) {
			SupervisedService service = this.unstarted.remove();
			if (stopping) {
				service.stop();
			}
			service.start();
		}
	}

	private boolean livesForItsServices(SpringApplication application) {
		return application.getWebApplicationType() == WebApplicationType.NONE && !application.isKeepAlive()
				&& !this.registry.services().stream().allMatch(SupervisedService::isLaunched)
				&& !SpringContexts.isOfSpringBootTest(this.context) && this.exitWhenFinished;
	}

	private void exitIfAllEnded() {
		// A failure that aborts the application must not be overtaken by a clean exit.
		if (this.registry.services().stream().allMatch(this::hasEndedHarmlessly)) {
			this.manager.shutdown("all services have finished");
		}
	}

	private boolean hasEndedHarmlessly(SupervisedService service) {
		ServiceStatus.State state = service.status().state();
		return state.isFinal() && (state != ServiceStatus.State.FAILED || service.isOptional());
	}

	@Override
	public boolean supportsAsyncExecution() {
		return false;
	}

}
