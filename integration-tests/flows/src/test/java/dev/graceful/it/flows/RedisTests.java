package dev.graceful.it.flows;

import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.UUID;

import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

import org.springframework.data.redis.connection.lettuce.LettuceConnectionFactory;
import org.springframework.data.redis.connection.stream.ReadOffset;
import org.springframework.data.redis.core.StringRedisTemplate;

import dev.graceful.testing.Fork;
import dev.graceful.testing.ForkedApp;
import dev.graceful.testing.Parity;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

/**
 * The listeners of Spring Data Redis, on the server that {@code .ci/redis} starts.
 */
@Tag("redis")
class RedisTests {

	private static final List<String> GROUPS = List.of("stream", "bare");

	private static LettuceConnectionFactory connections;

	private static StringRedisTemplate redis;

	private final String id = UUID.randomUUID().toString();

	@BeforeAll
	static void connect() {
		String port = Objects.requireNonNull(System.getenv("REDIS_TEST_PORT"), "Run these tests through .ci/redis");
		connections = new LettuceConnectionFactory("127.0.0.1", Integer.parseInt(port));
		connections.start();
		redis = new StringRedisTemplate(connections);
	}

	@AfterAll
	static void disconnect() {
		if (connections != null) {
			connections.destroy();
		}
	}

	private static Fork app() {
		return Runs.fork(RedisApp.class, "redis")
			.properties("spring.data.redis.host=127.0.0.1", "spring.data.redis.port=" + connections.getPort());
	}

	@Test
	void eachKindOfListenerFinishesAndAcknowledges() {
		add(this.id, 200);
		Fork fork = app().properties("it.id=" + this.id, "it.poll=30000", "spring.profiles.active=reactive");
		try (ForkedApp first = fork.start()) {
			Runs.numbers(3).forEach((number) -> redis.convertAndSend(this.id, number));
			GROUPS.forEach((group) -> first.awaitOutput("began " + group + " 0;"));
			await().until(() -> Runs.began("news", first).size() + Runs.began("reactive", first).size() == 6);
			Runs.interrupt(first);
			Runs.assertEndsCleanly(first);
			assertThat(redis.opsForSet().members(this.id + "-read")).containsExactlyInAnyOrder("0", "1", "2");
			assertThat(Runs.done("reactive", first)).containsExactlyInAnyOrder("0", "1", "2");
			for (String group : GROUPS) {
				assertThat(Runs.done(group, first)).as(group).hasSizeBetween(5, 150);
				assertThat(pending(this.id, group)).as(group).isZero();
			}
			try (ForkedApp second = fork.start()) {
				second.tell("go");
				GROUPS.forEach((group) -> second.awaitOutput("done " + group + " 199;"));
				await().until(() -> pending(this.id, "stream") == 0);
				second.signal("TERM");
				// The library logs an error when the connection closes under its read.
				Runs.assertDrained(second);
				System.out.println("Exit with a read of 30 s open: " + second.timeToExit());
				assertThat(second.timeToExit()).isLessThan(Duration.ofSeconds(10));
				GROUPS.forEach((group) -> assertThat(Runs.done(group, first, second)).isEqualTo(Runs.numbers(200)));
			}
		}
	}

	@Test
	void listenersThatDoNotFinishAreNamed() {
		add(this.id, 1);
		try (ForkedApp app = app()
			.properties("it.id=" + this.id, "graceful.timeout=5s", "graceful.phases.flush.reserve=1s")
			.start()) {
			redis.convertAndSend(this.id, "0");
			List.of("stream", "bare", "news").forEach((source) -> app.awaitOutput("began " + source + " 0;"));
			app.signal("TERM");
			assertThat(Runs.abandoned(app, "redis").path("oldest").toString()).contains("stream listener 'streams'",
					"stream listener 'bare'", "Pub/Sub container 'news' (1)");
			assertThat(pending(this.id, "stream")).isOne();
		}
	}

	@Test
	void idleListenersLookAndEndAsWithoutTheStarter() throws Exception {
		Parity.of((side) -> {
			add(side.id(), 3);
			try (ForkedApp app = side.prepare(app()).start()) {
				app.tell("go");
				redis.convertAndSend(side.id(), "0");
				app.awaitOutput("done read 0;");
				GROUPS.forEach((group) -> app.awaitOutput("done " + group + " 2;"));
				await().until(() -> GROUPS.stream().allMatch((group) -> pending(side.id(), group) == 0));
				side.stop(app);
				GROUPS.forEach((group) -> side.saw(group, Runs.done(group, app)));
			}
		}).both("exit", "clean").both("stream", Runs.numbers(3)).both("thread", "news-").assertSame();
	}

	private static void add(String stream, int count) {
		Runs.numbers(count).forEach((number) -> redis.opsForStream().add(stream, Map.of("number", number)));
		GROUPS.forEach((group) -> redis.opsForStream().createGroup(stream, ReadOffset.from("0"), group));
	}

	private static long pending(String stream, String group) {
		return redis.opsForStream().pending(stream, group).getTotalPendingMessages();
	}

}
