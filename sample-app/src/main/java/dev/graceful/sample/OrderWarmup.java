package dev.graceful.sample;

import java.time.Instant;
import java.util.List;
import java.util.UUID;

import org.springframework.beans.factory.annotation.Qualifier;
import org.springframework.core.task.AsyncTaskExecutor;
import org.springframework.scheduling.concurrent.ThreadPoolTaskExecutor;
import org.springframework.stereotype.Component;
import org.springframework.transaction.support.TransactionTemplate;

import dev.graceful.GracefulWarmup;

/**
 * Warms what the warm-up's requests skip: storing an order and confirming it.
 */
@Component
final class OrderWarmup {

	private final OrderRepository repository;

	private final TransactionTemplate transactions;

	private final AsyncTaskExecutor executor;

	OrderWarmup(OrderRepository repository, TransactionTemplate transactions,
			@Qualifier("applicationTaskExecutor") AsyncTaskExecutor executor) {
		this.repository = repository;
		this.transactions = transactions;
		this.executor = executor;
	}

	@GracefulWarmup
	void startThreads() {
		// With virtual threads there is no pool.
		if (this.executor instanceof ThreadPoolTaskExecutor pool) {
			pool.getThreadPoolExecutor().prestartAllCoreThreads();
		}
	}

	@GracefulWarmup(repeat = true)
	void storeAndRollBack() {
		this.transactions.executeWithoutResult((transaction) -> {
			transaction.setRollbackOnly();
			Order order = new Order(UUID.randomUUID(), "warm-up", 1, Instant.now());
			this.repository.saveAll(List.of(order));
			this.repository.saveConfirmation(order.id());
		});
	}

}
