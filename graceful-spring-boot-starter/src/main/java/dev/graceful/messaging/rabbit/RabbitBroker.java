package dev.graceful.messaging.rabbit;

import java.util.List;
import java.util.function.Consumer;
import java.util.stream.Stream;

import org.jspecify.annotations.Nullable;

import org.springframework.amqp.core.AmqpTemplate;
import org.springframework.amqp.core.AsyncAmqpTemplate;
import org.springframework.amqp.core.Declarables;
import org.springframework.amqp.core.Queue;
import org.springframework.amqp.rabbit.config.AbstractRabbitListenerContainerFactory;
import org.springframework.amqp.rabbit.config.ContainerCustomizer;
import org.springframework.amqp.rabbit.listener.AbstractMessageListenerContainer;
import org.springframework.amqp.rabbit.listener.RabbitListenerEndpointRegistry;
import org.springframework.context.SmartLifecycle;

import dev.graceful.engine.Findings;
import dev.graceful.inflight.WorkKind;
import dev.graceful.internals.PrivateMember;
import dev.graceful.messaging.Broker;
import dev.graceful.messaging.ManagedContainer;
import dev.graceful.source.ContainerFinder;

/**
 * The {@link Broker} for RabbitMQ.
 */
public final class RabbitBroker implements Broker {

	private final Findings findings;

	private volatile @Nullable ContainerFinder finder;

	public RabbitBroker(Findings findings) {
		this.findings = findings;
	}

	@Override
	public String kind() {
		return "rabbitmq";
	}

	@Override
	public List<SmartLifecycle> containers(ContainerFinder finder) {
		return finder
			.find(AbstractMessageListenerContainer.class, RabbitListenerEndpointRegistry.class,
					RabbitListenerEndpointRegistry::getListenerContainers)
			.filter((container) -> !takesReplies(container.getMessageListener()))
			.map(SmartLifecycle.class::cast)
			.toList();
	}

	private static boolean takesReplies(@Nullable Object listener) {
		return listener instanceof AmqpTemplate || listener instanceof AsyncAmqpTemplate;
	}

	@Override
	public ManagedContainer manage(SmartLifecycle container, WorkKind messages) {
		return new RabbitContainer((AbstractMessageListenerContainer) container, messages, this.findings,
				this::vanishes);
	}

	private boolean vanishes(String queueName) {
		return Stream.ofNullable(this.finder)
			.flatMap((finder) -> Stream.concat(finder.singletons(Queue.class),
					finder.singletons(Declarables.class)
						.flatMap((all) -> all.getDeclarablesByType(Queue.class).stream())))
			.anyMatch((queue) -> queueName.equals(queue.getActualName())
					&& (queue.isAutoDelete() || queue.isExclusive()));
	}

	@Override
	@SuppressWarnings({ "rawtypes", "unchecked" })
	public void watchForMore(ContainerFinder finder, WorkKind messages, Consumer<SmartLifecycle> prepare) {
		this.finder = finder;
		if (!PrivateMember.RABBIT_CUSTOMIZER.isPresent()) {
			return;
		}
		finder.singletons(AbstractRabbitListenerContainerFactory.class).forEach((factory) -> {
			ContainerCustomizer own = (ContainerCustomizer) PrivateMember.RABBIT_CUSTOMIZER.get(factory);
			factory.setContainerCustomizer((container) -> {
				if (own != null) {
					own.configure(container);
				}
				// One without a listener is being assembled by its owner.
				if (container.getMessageListener() != null) {
					prepare.accept(container);
				}
			});
		});
	}

}
