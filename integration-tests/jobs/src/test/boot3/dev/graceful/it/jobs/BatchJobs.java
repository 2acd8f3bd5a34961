package dev.graceful.it.jobs;

import java.util.concurrent.FutureTask;
import java.util.stream.IntStream;

import org.springframework.batch.core.Job;
import org.springframework.batch.core.JobExecution;
import org.springframework.batch.core.JobParameters;
import org.springframework.batch.core.job.builder.JobBuilder;
import org.springframework.batch.core.launch.JobLauncher;
import org.springframework.batch.core.repository.JobRepository;
import org.springframework.batch.core.step.builder.StepBuilder;
import org.springframework.batch.repeat.RepeatStatus;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Profile;
import org.springframework.transaction.PlatformTransactionManager;

/**
 * A job of Spring Batch 5, which the starter has to leave alone.
 */
@Profile("batch")
class BatchJobs {

	@Bean("import")
	Job importJob(JobRepository repository, PlatformTransactionManager transactions, Work work) {
		return new JobBuilder("import", repository)
			.start(new StepBuilder("all", repository).tasklet((contribution, chunk) -> {
				IntStream.rangeClosed(1, 8).forEach((item) -> work.write("load-" + item));
				work.write("summary");
				return RepeatStatus.FINISHED;
			}, transactions).build())
			.build();
	}

	@Bean
	JobsApp.Library batch(JobLauncher launcher, Job job) {
		return (name) -> new Thread(new FutureTask<>(() -> {
			JobExecution execution = launcher.run(job, new JobParameters());
			System.out.println(name + " is " + execution.getStatus());
			return execution;
		})).start();
	}

}
