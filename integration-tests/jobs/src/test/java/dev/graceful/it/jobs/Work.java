package dev.graceful.it.jobs;

import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CountDownLatch;

import org.springframework.jdbc.core.simple.JdbcClient;

/**
 * What every job does: it writes a row for its item. An item whose name begins with
 * {@code held} waits to be released first.
 */
public class Work {

	private final Map<String, CountDownLatch> gates = new ConcurrentHashMap<>();

	private final JdbcClient jdbc;

	Work(JdbcClient jdbc) {
		this.jdbc = jdbc;
	}

	public void run(String item) throws InterruptedException {
		System.out.println("began " + item);
		if (item.startsWith("held")) {
			gate(item).await();
		}
		write(item);
		System.out.println("finished " + item);
	}

	void write(String item) {
		this.jdbc.sql("insert into done values (?)").param(item).update();
	}

	void release(String item) {
		gate(item).countDown();
	}

	private CountDownLatch gate(String item) {
		return this.gates.computeIfAbsent(item, (key) -> new CountDownLatch(1));
	}

}
