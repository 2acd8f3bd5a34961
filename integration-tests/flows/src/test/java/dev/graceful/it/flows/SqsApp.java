// This file is only for Spring Boot 4.
package dev.graceful.it.flows;

import java.time.Duration;
import java.util.List;
import java.util.concurrent.CountDownLatch;

import io.awspring.cloud.sqs.annotation.SqsListener;
import io.awspring.cloud.sqs.config.SqsMessageListenerContainerFactory;
import io.awspring.cloud.sqs.listener.MessageListenerContainerRegistry;
import io.awspring.cloud.sqs.listener.SqsMessageListenerContainer;
import io.awspring.cloud.sqs.listener.acknowledgement.Acknowledgement;
import software.amazon.awssdk.services.sqs.SqsAsyncClient;

import org.springframework.boot.ApplicationRunner;
import org.springframework.boot.SpringApplication;
import org.springframework.boot.autoconfigure.EnableAutoConfiguration;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Import;
import org.springframework.core.env.Environment;
import org.springframework.core.task.AsyncTaskExecutor;

/**
 * Listens to SQS queues.
 */
@EnableAutoConfiguration
@Import({ Work.class, SqsApp.Listeners.class })
class SqsApp {

	public static void main(String[] args) {
		SpringApplication.run(SqsApp.class, args);
	}

	@Bean
	ApplicationRunner registerLater(Work work, SqsMessageListenerContainerFactory<Object> factory,
			MessageListenerContainerRegistry registry, SqsAsyncClient client, Environment environment) {
		return (arguments) -> {
			String id = environment.getRequiredProperty("it.id");
			SqsMessageListenerContainer<Object> late = factory.createContainer(id + "-late");
			// The second has no factory, and so no interceptor of the starter's.
			SqsMessageListenerContainer<Object> own = SqsMessageListenerContainer.builder()
				.sqsAsyncClient(client)
				.queueNames(id + "-own")
				.configure((options) -> options.pollTimeout(late.getContainerOptions().getPollTimeout())
					.listenerShutdownTimeout(
							Duration.ofMillis(environment.getProperty("it.patience", Long.class, 20_000L))))
				.build();
			for (SqsMessageListenerContainer<Object> container : List.of(late, own)) {
				String name = (container == late) ? "late" : "own";
				container.setId(name);
				container.setMessageListener((message) -> work.handle(name, message.getPayload()));
				registry.registerListenerContainer(container);
				container.start();
			}
			Work.seen("container", registry.getContainerById("orders").getClass().getName());
			Work.seen("timeout", late.getContainerOptions().getListenerShutdownTimeout());
			Work.seen("interceptors", late.getMessageInterceptors().size());
		};
	}

	static class Listeners {

		private final CountDownLatch quietHeard = new CountDownLatch(1);

		private final Work work;

		private final AsyncTaskExecutor executor;

		Listeners(Work work, AsyncTaskExecutor executor) {
			this.work = work;
			this.executor = executor;
		}

		// Ten acknowledgements fill a batch, and the other five wait for its timer.
		@SqsListener(id = "orders", value = "${it.id}-orders", maxConcurrentMessages = "15", maxMessagesPerPoll = "5")
		void order(String order) {
			this.work.handle("orders", order);
		}

		@SqsListener(id = "fifo", value = "${it.id}.fifo")
		void inOrder(String entry) {
			this.work.handle("fifo", entry);
		}

		@SqsListener(id = "manual", value = "${it.id}-manual", acknowledgementMode = "MANUAL")
		void handOver(String job, Acknowledgement acknowledgement) {
			this.executor.execute(() -> {
				this.work.handle("manual", job);
				Work.await(this.quietHeard);
				acknowledgement.acknowledge();
			});
		}

		@SqsListener(id = "quiet", value = "${it.id}-quiet")
		void quiet(String message) {
			this.work.handle("quiet", message);
			this.quietHeard.countDown();
		}

	}

}
