package dev.graceful.it.jobs;

import java.time.Duration;
import java.util.Map;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.FutureTask;

import org.springframework.batch.core.configuration.annotation.StepScope;
import org.springframework.batch.core.job.Job;
import org.springframework.batch.core.job.JobExecution;
import org.springframework.batch.core.job.builder.JobBuilder;
import org.springframework.batch.core.job.parameters.JobParameters;
import org.springframework.batch.core.launch.JobOperator;
import org.springframework.batch.core.partition.support.SimplePartitioner;
import org.springframework.batch.core.repository.JobRepository;
import org.springframework.batch.core.scope.context.ChunkContext;
import org.springframework.batch.core.scope.context.StepSynchronizationManager;
import org.springframework.batch.core.step.Step;
import org.springframework.batch.core.step.StepContribution;
import org.springframework.batch.core.step.StepExecution;
import org.springframework.batch.core.step.builder.StepBuilder;
import org.springframework.batch.core.step.tasklet.StoppableTasklet;
import org.springframework.batch.infrastructure.item.support.AbstractItemCountingItemStreamItemReader;
import org.springframework.batch.infrastructure.repeat.RepeatStatus;
import org.springframework.beans.factory.annotation.Value;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Profile;
import org.springframework.core.env.Environment;
import org.springframework.core.task.SimpleAsyncTaskExecutor;
import org.springframework.transaction.PlatformTransactionManager;

import static org.awaitility.Awaitility.await;

/**
 * Three jobs. The writers linger at items that end in {@code it.linger-at}, in the way
 * that {@code it.linger} names.
 */
@Profile("batch")
class BatchJobs {

	private final JobRepository repository;

	private final PlatformTransactionManager transactions;

	private final Work work;

	private final Environment environment;

	BatchJobs(JobRepository repository, PlatformTransactionManager transactions, Work work, Environment environment) {
		this.repository = repository;
		this.transactions = transactions;
		this.work = work;
		this.environment = environment;
	}

	@Bean
	JobsApp.Library batch(JobOperator operator, Map<String, Job> jobs) {
		return (name) -> new Thread(new FutureTask<>(() -> {
			JobExecution execution = operator.start(jobs.get(name), new JobParameters());
			System.out.println(name + " is " + execution.getStatus());
			return execution;
		})).start();
	}

	@Bean("import")
	Job importJob(Items items) {
		Step summary = new StepBuilder("summary", this.repository).tasklet((contribution, chunk) -> {
			this.work.write("summary");
			return RepeatStatus.FINISHED;
		}, this.transactions).build();
		return new JobBuilder("import", this.repository).start(chunks("load", items)).next(summary).build();
	}

	@Bean
	Job partitioned(Items items) {
		Step manager = new StepBuilder("manager", this.repository).partitioner("part", new SimplePartitioner())
			.step(chunks("part", items))
			.gridSize(2)
			.taskExecutor(new SimpleAsyncTaskExecutor())
			.build();
		return new JobBuilder("partitioned", this.repository).start(manager).build();
	}

	@Bean
	Job waiting(StoppableTasklet tasklet) {
		Step step = new StepBuilder("wait", this.repository).tasklet(tasklet, this.transactions).build();
		return new JobBuilder("waiting", this.repository).start(step).build();
	}

	@Bean
	@StepScope
	StoppableTasklet tasklet() {
		CountDownLatch stopped = new CountDownLatch(1);
		return new StoppableTasklet() {

			@Override
			public RepeatStatus execute(StepContribution contribution, ChunkContext chunk) throws InterruptedException {
				System.out.println("began waiting");
				stopped.await();
				return RepeatStatus.CONTINUABLE;
			}

			@Override
			public void stop() {
				stopped.countDown();
			}

		};
	}

	@Bean
	@StepScope
	Items items(@Value("#{stepExecution.stepName}") String step) {
		return new Items(step);
	}

	private Step chunks(String name, Items items) {
		return new StepBuilder(name, this.repository).<String, String>chunk(2)
			.transactionManager(this.transactions)
			.reader(items)
			.writer((chunk) -> {
				for (String item : chunk) {
					this.work.write(item);
					if (item.endsWith(this.environment.getProperty("it.linger-at", "nowhere"))) {
						linger(item);
					}
				}
			})
			.build();
	}

	private void linger(String item) throws InterruptedException {
		System.out.println("lingering at " + item);
		if ("until-stopped".equals(this.environment.getProperty("it.linger"))) {
			StepExecution step = StepSynchronizationManager.getContext().getStepExecution();
			await().pollInSameThread()
				.pollInterval(Duration.ofMillis(10))
				.atMost(Duration.ofMinutes(1))
				.until(step::isTerminateOnly);
		}
		else {
			this.work.run("held-chunk");
		}
	}

	/**
	 * Reads eight items, and keeps its position for a restart.
	 */
	static class Items extends AbstractItemCountingItemStreamItemReader<String> {

		private final String step;

		Items(String step) {
			this.step = step;
			setName("items");
			setMaxItemCount(8);
		}

		@Override
		protected String doRead() {
			return this.step + "-" + getCurrentItemCount();
		}

		@Override
		protected void doOpen() {
		}

		@Override
		protected void doClose() {
		}

	}

}
