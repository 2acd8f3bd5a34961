package dev.graceful.sample;

import io.micrometer.core.instrument.MeterRegistry;
import org.junit.jupiter.api.Test;

import org.springframework.beans.factory.annotation.Autowired;
import org.springframework.boot.test.context.SpringBootTest;
import org.springframework.jdbc.core.simple.JdbcClient;
import org.springframework.test.annotation.DirtiesContext;

import static org.assertj.core.api.Assertions.assertThat;

/**
 * Tests for the service's warm-up.
 */
@SpringBootTest(webEnvironment = SpringBootTest.WebEnvironment.RANDOM_PORT,
		properties = { "spring.datasource.url=jdbc:h2:mem:warmup;DB_CLOSE_ON_EXIT=FALSE", "server.address=127.0.0.1",
				"server.tomcat.accesslog.enabled=false", "graceful.warmup.enabled=true",
				"graceful.warmup.required=true" })
@DirtiesContext
class OrderWarmupTests {

	@Test
	void placesOrdersAndStoresNone(@Autowired MeterRegistry meters, @Autowired OrderBuffer buffer,
			@Autowired JdbcClient jdbc) {
		assertThat(meters.get("graceful.warmup.calls").functionCounter().count()).isGreaterThan(3);
		buffer.flush();
		assertThat(jdbc.sql("select id from orders union select order_id from confirmations").query().listOfRows())
			.isEmpty();
	}

}
