package dev.graceful.it.messaging;

import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;

import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.serialization.StringSerializer;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.MethodOrderer;
import org.junit.jupiter.api.Order;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestMethodOrder;
import org.junit.jupiter.api.io.TempDir;

import org.springframework.kafka.core.KafkaTemplate;
import org.springframework.util.Assert;

import dev.graceful.ShutdownReport;
import dev.graceful.testing.EmbeddedKafka;

import static org.assertj.core.api.Assertions.assertThat;

/**
 * Tests for Kafka listeners, on a real broker.
 */
@TestMethodOrder(MethodOrderer.OrderAnnotation.class)
class KafkaTests extends AbstractListenerTests {

	private static final String FIVE_A_POLL = "spring.kafka.consumer.max-poll-records=5";

	private static EmbeddedKafka kafka;

	private static KafkaProducer<String, String> producer;

	@BeforeAll
	static void startBroker(@TempDir Path directory) throws Exception {
		kafka = new EmbeddedKafka(directory);
		producer = new KafkaProducer<>(Map.of("bootstrap.servers", kafka.address(), "retry.backoff.ms", "10",
				"max.in.flight.requests.per.connection", "1"), new StringSerializer(), new StringSerializer());
	}

	@AfterAll
	static void stopBroker() {
		producer.close(Duration.ZERO);
		kafka.stop();
	}

	@Test
	void batchInProgressFinishes() {
		assertThat(drainWhileHandling(KafkaListeners.Batch.class, 1, FIVE_A_POLL)).hasSize(5);
	}

	@Test
	void futuresFinishAndAreCommitted() {
		assertThat(drainWhileHandling(KafkaListeners.WithFuture.class, 5, FIVE_A_POLL)).hasSize(5);
	}

	@Test
	void monoOfABatchFinishesAndIsCommitted() {
		assertThat(drainWhileHandling(KafkaListeners.WithMono.class, 1, FIVE_A_POLL)).hasSize(5);
	}

	@Test
	void acknowledgementsFromOtherThreadsAreWaitedFor() {
		assertThat(drainWhileHandling(KafkaListeners.WithLateAck.class, 5, FIVE_A_POLL,
				"spring.kafka.listener.ack-mode=manual", "spring.kafka.listener.async-acks=true"))
			.hasSize(5);
	}

	@Test
	void containerBeanIsDrainedAndKeepsItsInterceptor() {
		send(this.queue, List.of("skipped"));
		// The interceptor is handed the consumer, so the poll is finished.
		assertThat(drainWhileHandling(KafkaListeners.AsBean.class, 1, FIVE_A_POLL)).containsExactly("m0", "m1", "m2",
				"m3");
	}

	@Test
	void pollIsFinishedWhenOffsetsAreCommittedAutomatically() {
		send(this.queue, messages("m", 10));
		Inbox inbox = new Inbox();
		try (RunningApp app = new RunningApp(properties(FIVE_A_POLL, "spring.kafka.consumer.enable-auto-commit=true"),
				KafkaListeners.Plain.class, inbox)) {
			inbox.hold.awaitReached();
			app.shutdown();
			awaitStopBegun();
			inbox.hold.release();
		}
		assertThat(inbox.handled).isEqualTo(messages("m", 5));
		assertThat(leftInTheQueue()).endsWith("m5", "m6", "m7", "m8", "m9");
	}

	@Test
	void pollIsFinishedWhenTheApplicationSaysSo() {
		assertThat(drainWhileHandling(KafkaListeners.Plain.class, 1, FIVE_A_POLL,
				"spring.kafka.listener.immediate-stop=false"))
			.hasSize(5);
	}

	@Test
	void futureThatFailsDuringTheStopIsDeliveredAgain() {
		send(this.queue, List.of("good", "bad"));
		Inbox inbox = new Inbox() {

			@Override
			public void handle(String message) {
				super.handle(message);
				Assert.state(message.equals("good"), "The database is gone");
			}

		};
		try (RunningApp app = new RunningApp(properties(), KafkaListeners.WithFuture.class, inbox)) {
			Eventually.until(() -> inbox.begun.size() == 2);
			app.shutdown();
			awaitStopBegun();
			inbox.hold.release();
			assertThat(app.report().outcome()).isEqualTo(ShutdownReport.Outcome.CLEAN);
		}
		assertThat(leftInTheQueue()).containsExactly("bad");
	}

	@Test
	@Tag("slow")
	void restartsLoseAndRepeatNothing() throws IOException {
		assertRestartsLoseAndRepeatNothing(KafkaListeners.WithFuture.class);
	}

	@Test
	@Order(Integer.MAX_VALUE)
	@Tag("slow")
	void brokerThatIsDownCannotBreakTheDeadline() throws IOException {
		assertOutageCannotBreakTheDeadline(kafka::stop);
	}

	@Override
	String kind() {
		return "kafka";
	}

	@Override
	List<String> brokerProperties() {
		return List.of("it.libraries=kafka", "spring.kafka.bootstrap-servers=" + kafka.address(),
				"spring.kafka.consumer.auto-offset-reset=earliest", "spring.kafka.consumer.fetch-max-wait=20ms");
	}

	@Override
	Class<?> plainListener() {
		return KafkaListeners.Plain.class;
	}

	@Override
	void send(String queue, List<String> messages) {
		producer.partitionsFor(queue);
		messages.forEach((message) -> producer.send(new ProducerRecord<>(queue, message)));
		producer.flush();
	}

	@Override
	@SuppressWarnings("unchecked")
	Consumer<String> publisher(RunningApp app) {
		KafkaTemplate<String, String> template = app.bean(KafkaTemplate.class);
		return (message) -> template.send(this.queue, message).join();
	}

}
