package dev.graceful.sample;

import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.List;
import java.util.UUID;
import java.util.zip.GZIPInputStream;

import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

import org.springframework.core.io.ClassPathResource;
import org.springframework.dao.DataAccessException;
import org.springframework.jdbc.core.simple.JdbcClient;
import org.springframework.jdbc.datasource.SingleConnectionDataSource;
import org.springframework.jdbc.datasource.init.ResourceDatabasePopulator;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatExceptionOfType;
import static org.assertj.core.api.Assertions.assertThatIllegalStateException;

/**
 * Tests for the schema and the buffer, on a real database file.
 */
class OrderStorageTests {

	private final Order order = order("kettle");

	@TempDir
	private Path directory;

	private SingleConnectionDataSource dataSource;

	private JdbcClient jdbc;

	private OrderRepository repository;

	@BeforeEach
	void connect() {
		this.dataSource = new SingleConnectionDataSource("jdbc:h2:file:" + this.directory.resolve("orders"), "sa", "",
				true);
		this.jdbc = JdbcClient.create(this.dataSource);
		this.repository = new OrderRepository(this.jdbc);
	}

	@AfterEach
	void disconnect() {
		this.dataSource.destroy();
	}

	@Test
	void versionOneDatabaseIsReadAndWritten() {
		new ResourceDatabasePopulator(new ClassPathResource("db/frozen-v1.sql")).execute(this.dataSource);
		this.dataSource.resetConnection();
		initialize();
		UUID id = UUID.fromString("00000000-0000-4000-8000-000000000001");
		assertThat(this.repository.find(id))
			.contains(new Order(id, "teapot", 2, Instant.parse("2026-12-20T09:30:00.125Z")));
		this.repository.saveAll(List.of(this.order));
		this.repository.saveConfirmation(this.order.id());
		assertThat(this.repository.find(this.order.id())).contains(this.order);
		assertThat(this.jdbc.sql("select order_id from confirmations").query(UUID.class).list()).containsOnly(id,
				this.order.id());
	}

	// Written by the sample of commit be2a551, and never to be replaced.
	@Test
	void fileThatTheFirstReleaseWroteOpensWhole() throws IOException {
		try (InputStream file = new GZIPInputStream(
				new ClassPathResource("db/orders-0.1.0.mv.db.gz").getInputStream())) {
			Files.copy(file, this.directory.resolve("orders.mv.db"));
		}
		initialize();
		List<Order> written = List.of(
				new Order(UUID.fromString("f96a22cc-414d-47e6-9fc0-7e26bc2f8a7f"), "teapot", 2,
						Instant.parse("2026-12-20T20:23:22.214Z")),
				new Order(UUID.fromString("7f4db4c2-c17a-432a-998a-c7cf00fef364"), "crème brûlée", 7,
						Instant.parse("2026-12-20T20:23:22.251Z")));
		written.forEach((old) -> assertThat(this.repository.find(old.id())).contains(old));
		assertThat(this.jdbc.sql("select order_id from confirmations").query(UUID.class).list())
			.hasSameElementsAs(written.stream().map(Order::id).toList());
		this.repository.saveAll(List.of(this.order));
		assertThat(this.repository.find(this.order.id())).contains(this.order);
	}

	@Test
	void databaseFromALaterReleaseIsRefused() {
		initialize();
		this.jdbc.sql("insert into schema_version values (?)").param(SchemaInitializer.VERSION + 1).update();
		assertThatIllegalStateException().isThrownBy(this::initialize).withMessageContaining("Run a later release");
	}

	@Test
	void failedFlushKeepsItsOrdersForTheNext() {
		OrderBuffer buffer = new OrderBuffer(this.repository, 10);
		buffer.offer(this.order);
		assertThatExceptionOfType(DataAccessException.class).isThrownBy(buffer::flush);
		initialize();
		buffer.flush();
		assertThat(this.repository.find(this.order.id())).contains(this.order);
	}

	@Test
	void fullBufferRefusesUntilItIsFlushed() {
		initialize();
		OrderBuffer buffer = new OrderBuffer(this.repository, 1);
		assertThat(buffer.offer(this.order)).isTrue();
		assertThat(buffer.offer(order("cup"))).isFalse();
		buffer.flush();
		assertThat(buffer.offer(order("cup"))).isTrue();
	}

	@Test
	void orderSentAgainIsStoredOnce() {
		initialize();
		this.repository.saveAll(List.of(this.order, new Order(this.order.id(), "cup", 9, Instant.EPOCH)));
		assertThat(this.repository.find(this.order.id())).contains(this.order);
	}

	private void initialize() {
		new SchemaInitializer(this.dataSource).afterPropertiesSet();
	}

	private static Order order(String item) {
		return new Order(UUID.randomUUID(), item, 1, Instant.parse("2026-12-20T10:00:00Z"));
	}

}
