package dev.graceful.it.flows;

import java.nio.charset.StandardCharsets;
import java.time.Duration;

import reactor.core.publisher.Mono;
import reactor.core.scheduler.Schedulers;

import org.springframework.beans.factory.annotation.Value;
import org.springframework.boot.ApplicationRunner;
import org.springframework.boot.SpringApplication;
import org.springframework.boot.autoconfigure.EnableAutoConfiguration;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Configuration;
import org.springframework.context.annotation.Import;
import org.springframework.context.annotation.Profile;
import org.springframework.data.redis.connection.ReactiveRedisConnectionFactory;
import org.springframework.data.redis.connection.RedisConnectionFactory;
import org.springframework.data.redis.connection.stream.Consumer;
import org.springframework.data.redis.connection.stream.MapRecord;
import org.springframework.data.redis.connection.stream.ReadOffset;
import org.springframework.data.redis.connection.stream.StreamOffset;
import org.springframework.data.redis.core.StringRedisTemplate;
import org.springframework.data.redis.listener.ChannelTopic;
import org.springframework.data.redis.listener.ReactiveRedisMessageListenerContainer;
import org.springframework.data.redis.listener.RedisMessageListenerContainer;
import org.springframework.data.redis.stream.StreamMessageListenerContainer;
import org.springframework.data.redis.stream.StreamMessageListenerContainer.StreamMessageListenerContainerOptions;
import org.springframework.data.redis.stream.Subscription;

import dev.graceful.GracefulCleanup;
import dev.graceful.InFlightTracker;
import dev.graceful.reactor.TrackedPublishers;

/**
 * Listens with each kind of container that Spring Data Redis has.
 */
@EnableAutoConfiguration
@Import({ Work.class, RedisApp.Reactive.class })
class RedisApp {

	private final Work work;

	private final StringRedisTemplate redis;

	private final RedisConnectionFactory connections;

	private final String id;

	RedisApp(Work work, StringRedisTemplate redis, @Value("${it.id}") String id) {
		this.work = work;
		this.redis = redis;
		this.connections = redis.getRequiredConnectionFactory();
		this.id = id;
	}

	public static void main(String[] args) {
		SpringApplication.run(RedisApp.class, args);
	}

	private StreamMessageListenerContainer<String, MapRecord<String, String, String>> container(long pollMillis) {
		return StreamMessageListenerContainer.create(this.connections,
				StreamMessageListenerContainerOptions.builder()
					.batchSize(5)
					.pollTimeout(Duration.ofMillis(pollMillis))
					.build());
	}

	private Subscription listen(StreamMessageListenerContainer<String, MapRecord<String, String, String>> container,
			String group) {
		return container.receive(Consumer.from(group, "app"), StreamOffset.create(this.id, ReadOffset.lastConsumed()),
				(record) -> {
					this.work.handle(group, record.getValue().get("number"));
					this.redis.opsForStream().acknowledge(group, record);
				});
	}

	@Bean
	StreamMessageListenerContainer<String, MapRecord<String, String, String>> streams(
			@Value("${it.poll:200}") long pollMillis) {
		return container(pollMillis);
	}

	@Bean
	Subscription bare() {
		StreamMessageListenerContainer<String, MapRecord<String, String, String>> container = container(200);
		Subscription subscription = listen(container, "bare");
		container.start();
		return subscription;
	}

	@Bean
	RedisMessageListenerContainer news() {
		RedisMessageListenerContainer container = new RedisMessageListenerContainer();
		container.setConnectionFactory(this.connections);
		container.addMessageListener((message, pattern) -> {
			String text = new String(message.getBody(), StandardCharsets.UTF_8);
			Work.seen("thread", Thread.currentThread().getName().replaceAll("\\d", ""));
			this.work.handle("news", text);
			// It outlasts the stream listeners, so that it is not just waited for with
			// them.
			Work.take(1000);
			this.redis.opsForSet().add(this.id + "-read", text);
			this.work.done("read", text);
		}, ChannelTopic.of(this.id));
		return container;
	}

	@Bean
	ApplicationRunner subscribeLater(
			StreamMessageListenerContainer<String, MapRecord<String, String, String>> streams) {
		return (arguments) -> {
			listen(streams, "stream");
			streams.start();
		};
	}

	@GracefulCleanup
	void publish() {
		this.redis.convertAndSend(this.id, "in FLUSH");
	}

	@Configuration(proxyBeanMethods = false)
	@Profile("reactive")
	static class Reactive {

		@Bean
		ReactiveRedisMessageListenerContainer reactiveNews(ReactiveRedisConnectionFactory connections) {
			return new ReactiveRedisMessageListenerContainer(connections);
		}

		@Bean
		ApplicationRunner receive(ReactiveRedisMessageListenerContainer container, InFlightTracker tracker, Work work,
				@Value("${it.id}") String id) {
			return (arguments) -> container.receiveLater(ChannelTopic.of(id))
				.block()
				.doOnNext((message) -> work.done("heard", message.getMessage()))
				.flatMap((message) -> TrackedPublishers.track(tracker, "news",
						Mono.fromRunnable(() -> work.handle("reactive", message.getMessage()))
							.subscribeOn(Schedulers.boundedElastic())))
				// The container fails its subscribers when it is destroyed.
				.onErrorComplete()
				.subscribe();
		}

	}

}
