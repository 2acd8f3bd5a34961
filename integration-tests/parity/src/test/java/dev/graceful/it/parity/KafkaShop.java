package dev.graceful.it.parity;

import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.BiConsumer;
import java.util.function.Supplier;

import org.apache.kafka.clients.consumer.Consumer;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.common.TopicPartition;

import org.springframework.beans.factory.support.BeanDefinitionRegistryPostProcessor;
import org.springframework.beans.factory.support.RootBeanDefinition;
import org.springframework.boot.context.event.ApplicationReadyEvent;
import org.springframework.boot.kafka.autoconfigure.KafkaProperties;
import org.springframework.context.ApplicationContext;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Import;
import org.springframework.context.event.EventListener;
import org.springframework.kafka.annotation.BackOff;
import org.springframework.kafka.annotation.DltHandler;
import org.springframework.kafka.annotation.KafkaListener;
import org.springframework.kafka.annotation.RetryableTopic;
import org.springframework.kafka.config.ConcurrentKafkaListenerContainerFactory;
import org.springframework.kafka.config.KafkaListenerEndpointRegistry;
import org.springframework.kafka.core.ConsumerFactory;
import org.springframework.kafka.core.DefaultKafkaProducerFactory;
import org.springframework.kafka.listener.AbstractMessageListenerContainer;
import org.springframework.kafka.listener.CommonErrorHandler;
import org.springframework.kafka.listener.ConsumerAwareRebalanceListener;
import org.springframework.kafka.listener.ContainerProperties.AckMode;
import org.springframework.kafka.listener.DefaultErrorHandler;
import org.springframework.kafka.listener.MessageListenerContainer;
import org.springframework.kafka.retrytopic.SameIntervalTopicReuseStrategy;
import org.springframework.kafka.support.Acknowledgment;
import org.springframework.kafka.support.KafkaHeaders;
import org.springframework.kafka.transaction.KafkaTransactionManager;
import org.springframework.messaging.Message;
import org.springframework.util.backoff.FixedBackOff;

/**
 * One Kafka listener for each way to configure one, each on a topic of its own. Each
 * holds its third record until its container is told to stop.
 */
@Import(KafkaShop.Retried.class)
class KafkaShop {

	static final Map<String, Variant> VARIANTS = new TreeMap<>();

	private static final String NAME = "#{__listener.name}";

	private static final String TOPIC = "${it.id}-#{__listener.name}";

	private static final String FACTORY = "#{__listener.factory}";

	static {
		for (AckMode mode : List.of(AckMode.RECORD, AckMode.BATCH, AckMode.TIME, AckMode.COUNT, AckMode.COUNT_TIME)) {
			add("ack-" + mode, Plain::new, (container, beans) -> container.getContainerProperties().setAckMode(mode));
		}
		for (AckMode mode : List.of(AckMode.MANUAL, AckMode.MANUAL_IMMEDIATE)) {
			add("ack-" + mode, Manual::new, (container, beans) -> container.getContainerProperties().setAckMode(mode));
		}
		add("transaction", Plain::new, (container, beans) -> container.getContainerProperties()
			.setKafkaAwareTransactionManager(transactions(beans, container.getListenerId())));
		add("fix-offsets", Plain::new, (container, beans) -> container.getContainerProperties().setFixTxOffsets(true));
		add("rebalance", Plain::new, (container, beans) -> container.getContainerProperties()
			.setConsumerRebalanceListener(new ConsumerAwareRebalanceListener() {

				@Override
				public void onPartitionsRevokedAfterCommit(Consumer<?, ?> consumer,
						Collection<TopicPartition> partitions) {
					partitions.forEach((partition) -> App.saw("stored position", consumer.position(partition)));
				}

			}));
		add("interceptor", Plain::new, (container, beans) -> container.setRecordInterceptor((record, consumer) -> {
			consumer.commitSync();
			return record;
		}));
		add("error-handler", Plain::new,
				(container, beans) -> container.setCommonErrorHandler(new CommonErrorHandler() {
				}));
		for (Supplier<Listener> listener : List.<Supplier<Listener>>of(Committing::new, WithMessage::new, Batch::new,
				Future::new)) {
			add(listener.get().getClass().getSimpleName(), listener,
					(container, beans) -> container.getContainerProperties().setPollTimeout(1000));
		}
	}

	private static void add(String name, Supplier<Listener> listener,
			BiConsumer<AbstractMessageListenerContainer<String, String>, ApplicationContext> settings) {
		VARIANTS.put(name, new Variant(listener, settings));
	}

	private static KafkaTransactionManager<Object, Object> transactions(ApplicationContext beans, String name) {
		DefaultKafkaProducerFactory<Object, Object> producers = new DefaultKafkaProducerFactory<>(
				beans.getBean(KafkaProperties.class).buildProducerProperties());
		producers.setTransactionIdPrefix(beans.getEnvironment().getProperty("it.id") + name);
		return new KafkaTransactionManager<>(producers);
	}

	@Bean
	static BeanDefinitionRegistryPostProcessor listeners(ApplicationContext beans) {
		return (registry) -> VARIANTS.forEach(
				(name, variant) -> registry.registerBeanDefinition(name, new RootBeanDefinition(Listener.class, () -> {
					Listener listener = variant.listener.get();
					listener.name = name;
					listener.beans = beans;
					return listener;
				})));
	}

	@EventListener
	void showTypes(ApplicationReadyEvent event) {
		for (MessageListenerContainer container : event.getApplicationContext()
			.getBean(KafkaListenerEndpointRegistry.class)
			.getListenerContainers()) {
			App.saw(container.getListenerId() + " listener",
					container.getContainerProperties().getMessageListener().getClass().getName());
		}
	}

	record Variant(Supplier<Listener> listener,
			BiConsumer<AbstractMessageListenerContainer<String, String>, ApplicationContext> settings) {
	}

	public abstract static class Listener {

		public String name;

		ApplicationContext beans;

		@SuppressWarnings("unchecked")
		public ConcurrentKafkaListenerContainerFactory<String, String> getFactory() {
			ConcurrentKafkaListenerContainerFactory<String, String> factory = new ConcurrentKafkaListenerContainerFactory<>();
			factory.setConsumerFactory(this.beans.getBean(ConsumerFactory.class));
			factory
				.setContainerCustomizer((container) -> VARIANTS.get(this.name).settings.accept(container, this.beans));
			return factory;
		}

		void handle(String message) {
			if (message.equals("2")) {
				System.out.println("holding " + this.name + ".");
				MessageListenerContainer container = this.beans.getBean(KafkaListenerEndpointRegistry.class)
					.getListenerContainer(this.name);
				while (container.isRunning()) {
					App.work(20);
				}
				// Its consumers are told just after it.
				App.work(200);
			}
			System.out.println(this.name + " " + message);
		}

	}

	static class Plain extends Listener {

		@KafkaListener(id = NAME, groupId = TOPIC, topics = TOPIC, containerFactory = FACTORY)
		void on(String message) {
			handle(message);
		}

	}

	static class Manual extends Listener {

		@KafkaListener(id = NAME, groupId = TOPIC, topics = TOPIC, containerFactory = FACTORY)
		void on(String message, Acknowledgment ack) {
			handle(message);
			ack.acknowledge();
		}

	}

	static class Committing extends Listener {

		@KafkaListener(id = NAME, groupId = TOPIC, topics = TOPIC, containerFactory = FACTORY)
		void on(String message, Consumer<?, ?> consumer) {
			handle(message);
			consumer.commitSync();
		}

	}

	static class WithMessage extends Listener {

		@KafkaListener(id = NAME, groupId = TOPIC, topics = TOPIC, containerFactory = FACTORY)
		void on(Message<String> message) {
			handle(message.getPayload());
			message.getHeaders().get(KafkaHeaders.CONSUMER, Consumer.class).commitSync();
		}

	}

	static class Batch extends Listener {

		@KafkaListener(id = NAME, groupId = TOPIC, topics = TOPIC, containerFactory = FACTORY, batch = "true")
		void on(List<String> messages) {
			messages.forEach(this::handle);
		}

	}

	static class Future extends Listener {

		@KafkaListener(id = NAME, groupId = TOPIC, topics = TOPIC, containerFactory = FACTORY)
		CompletableFuture<Void> on(String message) {
			return CompletableFuture.runAsync(() -> handle(message), (task) -> new Thread(task).start());
		}

	}

	/**
	 * Listeners that fail in normal running.
	 */
	static class Retried {

		private final AtomicInteger futures = new AtomicInteger();

		private static final AtomicInteger throwers = new AtomicInteger();

		@Bean
		static DefaultErrorHandler errorHandler() {
			return new DefaultErrorHandler((record, error) -> App.saw("recovered after", throwers),
					new FixedBackOff(0, 2));
		}

		@RetryableTopic(attempts = "3", backOff = @BackOff(delay = 50),
				sameIntervalTopicReuseStrategy = SameIntervalTopicReuseStrategy.SINGLE_TOPIC)
		@KafkaListener(id = "retried", groupId = "${it.id}-retried", topics = "${it.id}-retried")
		CompletableFuture<Void> failLater(String message) {
			this.futures.incrementAndGet();
			return CompletableFuture.failedFuture(new IllegalStateException("Not this one"));
		}

		@DltHandler
		void dead(ConsumerRecord<String, String> record) {
			App.saw("dead letter after", this.futures);
		}

		@KafkaListener(id = "throwing", groupId = "${it.id}-throwing", topics = "${it.id}-throwing")
		void fail(String message) {
			throwers.incrementAndGet();
			throw new IllegalStateException("Not this one");
		}

	}

}
