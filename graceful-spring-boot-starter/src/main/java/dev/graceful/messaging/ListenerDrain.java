package dev.graceful.messaging;

import java.time.Duration;
import java.time.temporal.ChronoUnit;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.FutureTask;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import java.util.stream.Stream;

import org.apache.commons.logging.Log;
import org.apache.commons.logging.LogFactory;

import org.springframework.beans.factory.config.ConfigurableListableBeanFactory;
import org.springframework.context.SmartLifecycle;

import dev.graceful.ShutdownContext;
import dev.graceful.ShutdownPhase;
import dev.graceful.ShutdownTask;
import dev.graceful.engine.Budget;
import dev.graceful.engine.Findings;
import dev.graceful.engine.ShutdownEngine;
import dev.graceful.engine.Stage;
import dev.graceful.engine.TaskContext;
import dev.graceful.engine.Text;
import dev.graceful.inflight.InFlightRegistry;
import dev.graceful.inflight.WorkKind;
import dev.graceful.lifecycle.PhaseLifecycle;

/**
 * Stops the listener containers of one kind of broker, side by side, once requests no
 * longer need them. It is a lifecycle bean only to see the containers after the last has
 * been created and before the first starts.
 */
public final class ListenerDrain implements SmartLifecycle {

	private static final Log logger = LogFactory.getLog(ListenerDrain.class);

	private static final Duration LAST_CHANCE = Budget.INTERRUPT_GRACE.dividedBy(2);

	private final Broker broker;

	private final ContainerFinder finder;

	private final ShutdownEngine engine;

	private final InFlightRegistry registry;

	private final Map<SmartLifecycle, ManagedContainer> managed = new ConcurrentHashMap<>();

	private final Map<ManagedContainer, FutureTask<?>> stops = new ConcurrentHashMap<>();

	private volatile boolean started;

	public ListenerDrain(Broker broker, ConfigurableListableBeanFactory beanFactory, ShutdownEngine engine,
			InFlightRegistry registry, boolean stopAtAnnounce) {
		this.broker = broker;
		this.finder = new ContainerFinder(beanFactory);
		this.engine = engine;
		this.registry = registry;
		String name = "graceful." + broker.kind();
		if (stopAtAnnounce) {
			// It does not wait, so that a slow handler costs the traffic wait nothing.
			engine.register(
					ShutdownTask.named(name + ".stop").phase(ShutdownPhase.ANNOUNCE).run((context) -> beginStops()),
					Stage.MAIN);
		}
		engine.register(ShutdownTask.named(name).phase(ShutdownPhase.REQUESTS).run(this::drain), Stage.SETTLE);
	}

	@Override
	public void start() {
		this.started = true;
		containers().filter((container) -> !container.isRunning() && !this.managed.containsKey(container))
			.map(this::manage)
			.forEach(this::prepare);
	}

	// A subclass, or a later version of the library, must not keep the application from
	// starting.
	private void prepare(ManagedContainer container) {
		try {
			container.prepare();
		}
		catch (RuntimeException | LinkageError ex) {
			logger.warn("The messages of %s listener '%s' are not counted, and its asynchronous results not waited for"
				.formatted(this.broker.kind(), container.name()), ex);
		}
	}

	// A container that was given a lower phase is meant to outlive the workers.
	private Stream<SmartLifecycle> containers() {
		return this.broker.containers(this.finder)
			.stream()
			.filter((container) -> container.getPhase() > PhaseLifecycle.WORKERS_PHASE);
	}

	private ManagedContainer manage(SmartLifecycle container) {
		WorkKind messages = messages();
		return this.managed.computeIfAbsent(container, (key) -> this.broker.manage(container, messages));
	}

	private WorkKind messages() {
		return this.registry.kind(this.broker.kind());
	}

	private void beginStops() {
		containers().filter(SmartLifecycle::isRunning).map(this::manage).forEach((container) -> {
			FutureTask<?> stop = new FutureTask<>(() -> {
				container.stop(this.engine.timeLeft());
				return container;
			});
			if (this.stops.putIfAbsent(container, stop) == null) {
				this.engine.threads().start(this.broker.kind() + "-stop", stop);
			}
		});
	}

	private void drain(ShutdownContext context) throws InterruptedException, ExecutionException {
		TaskContext task = TaskContext.of(context);
		beginStops();
		if (this.stops.isEmpty()) {
			task.skip();
			return;
		}
		task.waitingFor(() -> "%d in flight; listeners %s".formatted(messages().count(), names(unfinished())));
		try {
			awaitStops(ChronoUnit.FOREVER.getDuration());
		}
		catch (InterruptedException ex) {
			giveUp(task.findings());
			throw ex;
		}
		for (FutureTask<?> stop : this.stops.values()) {
			stop.get();
		}
	}

	private void giveUp(Findings findings) throws InterruptedException {
		List<ManagedContainer> unfinished = unfinished();
		findings.warn("The %s listeners %s did not stop in time, %s. What they have not acknowledged will come again."
			.formatted(this.broker.kind(), names(unfinished),
					(messages().count() > 0) ? "as handlers were still running" : "perhaps as the broker is down"));
		messages().abandon(findings);
		unfinished.forEach(ManagedContainer::giveUp);
		// What did finish can still be committed.
		awaitStops(LAST_CHANCE);
	}

	private void awaitStops(Duration timeout) throws InterruptedException {
		long start = System.nanoTime();
		for (FutureTask<?> stop : this.stops.values()) {
			try {
				stop.get(TimeUnit.NANOSECONDS.convert(timeout) - (System.nanoTime() - start), TimeUnit.NANOSECONDS);
			}
			catch (ExecutionException | TimeoutException ex) {
				// The others are waited for all the same.
			}
		}
	}

	private List<ManagedContainer> unfinished() {
		return this.stops.entrySet()
			.stream()
			.filter((stop) -> !stop.getValue().isDone())
			.map(Map.Entry::getKey)
			.toList();
	}

	private static String names(List<ManagedContainer> containers) {
		return Text.line(containers.stream().map(ManagedContainer::name).sorted().toList().toString(), 300);
	}

	@Override
	public void stop() {
		this.started = false;
	}

	@Override
	public boolean isRunning() {
		return this.started;
	}

	@Override
	public int getPhase() {
		return Integer.MIN_VALUE + 2;
	}

}
