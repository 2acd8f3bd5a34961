package dev.graceful.it.jobs;

import org.quartz.InterruptableJob;
import org.quartz.JobBuilder;
import org.quartz.JobExecutionContext;
import org.quartz.JobExecutionException;
import org.quartz.Scheduler;
import org.quartz.SchedulerException;
import org.quartz.TriggerBuilder;

import org.springframework.beans.factory.annotation.Autowired;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Profile;

@Profile("quartz")
class QuartzJobs {

	@Bean
	JobsApp.Library quartz(Scheduler scheduler) {
		return (item) -> scheduler.scheduleJob(
				JobBuilder.newJob(ItemJob.class).withIdentity(item).requestRecovery().build(),
				TriggerBuilder.newTrigger().startNow().build());
	}

	/**
	 * Has itself run again if it is interrupted.
	 */
	public static class ItemJob implements InterruptableJob {

		@Autowired
		private Work work;

		private volatile Thread thread;

		@Override
		public void execute(JobExecutionContext context) throws JobExecutionException {
			this.thread = Thread.currentThread();
			try {
				try {
					this.work.run(context.getJobDetail().getKey().getName());
				}
				catch (InterruptedException ex) {
					context.getScheduler().triggerJob(context.getJobDetail().getKey());
				}
			}
			catch (SchedulerException ex) {
				throw new JobExecutionException(ex);
			}
		}

		@Override
		public void interrupt() {
			this.thread.interrupt();
		}

	}

}
