package dev.graceful.it.parity;

import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.Queue;
import java.util.Scanner;
import java.util.TreeMap;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.Executor;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.ForkJoinPool;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Consumer;
import java.util.function.Supplier;

import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

import org.springframework.beans.factory.DisposableBean;
import org.springframework.beans.factory.annotation.Qualifier;
import org.springframework.beans.factory.support.BeanDefinitionRegistryPostProcessor;
import org.springframework.beans.factory.support.RootBeanDefinition;
import org.springframework.context.ApplicationContext;
import org.springframework.context.annotation.Bean;
import org.springframework.context.event.ContextRefreshedEvent;
import org.springframework.context.event.EventListener;
import org.springframework.core.task.SimpleAsyncTaskExecutor;
import org.springframework.core.task.TaskDecorator;
import org.springframework.core.task.TaskRejectedException;
import org.springframework.scheduling.annotation.EnableScheduling;
import org.springframework.scheduling.annotation.Scheduled;
import org.springframework.scheduling.concurrent.ConcurrentTaskExecutor;
import org.springframework.scheduling.concurrent.ExecutorConfigurationSupport;
import org.springframework.scheduling.concurrent.SimpleAsyncTaskScheduler;
import org.springframework.scheduling.concurrent.ThreadPoolTaskExecutor;
import org.springframework.scheduling.concurrent.ThreadPoolTaskScheduler;

import dev.graceful.testing.Difference;
import dev.graceful.testing.ForkedApp;
import dev.graceful.testing.Parity;

/**
 * Executors and schedulers with each of their options.
 */
@Tag("slow")
class ExecutorParityTests {

	@Test
	void timersTickForTheWorkThatNeedsThemAndHoldNothingUp() throws Exception {
		Parity parity = run(Timers.class);
		for (String work : List.of("job on a pool's timer", "job on a single thread's timer",
				"job on a @Scheduled method", "job that another job started", "task scheduled at destruction",
				"destruction on a timer")) {
			parity.both(work, "done");
		}
		parity.both("exit", "clean").assertSame();
	}

	@Test
	void jobThatWaitsForATimerWhichSpringEndsFinishesToo() throws Exception {
		run(SpringsTimer.class).except(Difference.MORE_FINISHES, "job", "done").both("exit", "clean").assertSame();
	}

	@Test
	void beansKeepTheirTypesAndOptionsAndTheirJobsFinish() throws Exception {
		Parity parity = run(Options.class);
		Options.EXECUTORS.keySet().forEach((name) -> parity.except(Difference.MORE_FINISHES, name + " job", "done"));
		parity.except(Difference.STAND_INS, "single type", "dev.graceful.work.CountingExecutorService")
			.except(Difference.STAND_INS, "singleScheduled type", "dev.graceful.work.CountingScheduledExecutorService")
			.both("decorated", 4)
			.both("rejected", TaskRejectedException.class.getName())
			.both("exit", "clean")
			.assertSame();
	}

	private Parity run(Class<?> application) throws Exception {
		return Parity.of((side) -> {
			try (ForkedApp app = side.prepare(Library.fork(application))
				.properties("spring.lifecycle.timeout-per-shutdown-phase=2200ms")
				.start()) {
				app.tell("go");
				app.awaitOutput("began");
				side.stop(app);
			}
		});
	}

	private static void whenTold(Runnable action) {
		new Thread(() -> {
			new Scanner(System.in).nextLine();
			action.run();
			System.out.println("began");
		}).start();
	}

	/**
	 * Sends what jobs have queued, whenever a timer says so.
	 */
	static class Batcher {

		private final Queue<CompletableFuture<String>> waiting = new ConcurrentLinkedQueue<>();

		void send() {
			for (CompletableFuture<String> item = this.waiting.poll(); item != null; item = this.waiting.poll()) {
				item.complete("done");
			}
		}

		Runnable job(String name, long millisBefore) {
			return () -> {
				App.work(millisBefore);
				CompletableFuture<String> item = new CompletableFuture<>();
				this.waiting.add(item);
				App.saw(name, item.join());
			};
		}

	}

	@EnableScheduling
	static class Timers {

		private final Batcher ofPool = new Batcher();

		private final Batcher ofMethod = new Batcher();

		@Bean
		static ScheduledExecutorService pool() {
			return Executors.newScheduledThreadPool(2);
		}

		@Bean
		static ScheduledExecutorService single() {
			return Executors.newSingleThreadScheduledExecutor();
		}

		@Bean
		static ScheduledExecutorService behind() {
			return Executors.newScheduledThreadPool(1);
		}

		@Bean
		static ThreadPoolTaskScheduler taskScheduler() {
			ThreadPoolTaskScheduler scheduler = new ThreadPoolTaskScheduler();
			scheduler.setPoolSize(3);
			scheduler.setAcceptTasksAfterContextClose(true);
			return scheduler;
		}

		@Bean
		static ThreadPoolTaskExecutor jobs() {
			ThreadPoolTaskExecutor jobs = new ThreadPoolTaskExecutor();
			jobs.setCorePoolSize(8);
			return jobs;
		}

		@Bean
		static ExecutorService fed() {
			return Executors.newCachedThreadPool();
		}

		@Scheduled(fixedDelay = 100)
		void send() {
			this.ofMethod.send();
		}

		@Bean
		DisposableBean work(ScheduledExecutorService pool, ScheduledExecutorService single,
				ScheduledExecutorService behind, ThreadPoolTaskScheduler taskScheduler, ThreadPoolTaskExecutor jobs,
				ExecutorService fed) {
			Batcher ofSingle = new Batcher();
			pool.scheduleAtFixedRate(this.ofPool::send, 0, 100, TimeUnit.MILLISECONDS);
			single.scheduleWithFixedDelay(ofSingle::send, 0, 100, TimeUnit.MILLISECONDS);
			pool.scheduleWithFixedDelay(() -> fed.execute(() -> App.work(150)), 0, 50, TimeUnit.MILLISECONDS);
			behind.scheduleAtFixedRate(() -> App.work(20), 0, 5, TimeUnit.MILLISECONDS);
			taskScheduler.scheduleAtFixedRate(() -> LockSupport.parkNanos(20_000_000), Duration.ofMillis(5));
			whenTold(() -> {
				jobs.execute(this.ofPool.job("job on a pool's timer", 700));
				jobs.execute(ofSingle.job("job on a single thread's timer", 700));
				jobs.execute(this.ofMethod.job("job on a @Scheduled method", 700));
				jobs.execute(() -> {
					App.work(800);
					jobs.execute(this.ofPool.job("job that another job started", 300));
					App.work(50);
				});
			});
			return () -> {
				taskScheduler.schedule(() -> App.saw("task scheduled at destruction", "done"), Instant.now()).get();
				this.ofPool.job("destruction on a timer", 0).run();
			};
		}

	}

	@EnableScheduling
	static class SpringsTimer {

		private final Batcher batcher = new Batcher();

		SpringsTimer(@Qualifier("applicationTaskExecutor") Executor jobs) {
			whenTold(() -> jobs.execute(this.batcher.job("job", 500)));
		}

		@Scheduled(fixedDelay = 200)
		void send() {
			this.batcher.send();
		}

	}

	static class Options {

		static final AtomicInteger decorated = new AtomicInteger();

		static final TaskDecorator DECORATOR = (task) -> {
			decorated.incrementAndGet();
			return task;
		};

		static final Map<String, Supplier<Executor>> EXECUTORS = new TreeMap<>(Map.of("fixed",
				() -> Executors.newFixedThreadPool(1), "single", Executors::newSingleThreadExecutor, "singleScheduled",
				Executors::newSingleThreadScheduledExecutor, "forkJoin", () -> new ForkJoinPool(1), "concurrent",
				() -> new ConcurrentTaskExecutor(Executors.newSingleThreadExecutor())));

		static {
			Map<String, Consumer<ExecutorConfigurationSupport>> options = Map.of("", (pool) -> pool.setDaemon(false),
					"Accepting", (pool) -> pool.setAcceptTasksAfterContextClose(true), "Waiting",
					(pool) -> pool.setWaitForTasksToCompleteOnShutdown(true), "Awaiting",
					(pool) -> pool.setAwaitTerminationSeconds(2), "Early",
					(pool) -> pool.setPhase(Integer.MAX_VALUE / 4));
			options.forEach((name, option) -> {
				add("pool" + name, ThreadPoolTaskExecutor::new, option::accept);
				add("scheduler" + name, ThreadPoolTaskScheduler::new, option::accept);
			});
			add("poolStrict", ThreadPoolTaskExecutor::new, (pool) -> pool.setStrictEarlyShutdown(true));
			add("poolDecorated", ThreadPoolTaskExecutor::new, (pool) -> pool.setTaskDecorator(DECORATOR));
			add("poolBounded", ThreadPoolTaskExecutor::new, (pool) -> {
				pool.setMaxPoolSize(1);
				pool.setQueueCapacity(1);
			});
			add("schedulerContinuing", ThreadPoolTaskScheduler::new,
					(pool) -> pool.setContinueExistingPeriodicTasksAfterShutdownPolicy(true));
			add("schedulerDropping", ThreadPoolTaskScheduler::new,
					(pool) -> pool.setExecuteExistingDelayedTasksAfterShutdownPolicy(false));
			add("simpleDecorated", SimpleAsyncTaskExecutor::new, (simple) -> simple.setTaskDecorator(DECORATOR));
			add("simpleAwaiting", SimpleAsyncTaskExecutor::new, (simple) -> simple.setTaskTerminationTimeout(2000));
			add("simpleScheduler", SimpleAsyncTaskScheduler::new, (simple) -> simple.setConcurrencyLimit(2));
		}

		static <T extends Executor> void add(String name, Supplier<T> factory, Consumer<T> option) {
			EXECUTORS.put(name, () -> {
				T executor = factory.get();
				option.accept(executor);
				return executor;
			});
		}

		@Bean
		static BeanDefinitionRegistryPostProcessor executors() {
			return (registry) -> EXECUTORS.forEach((name, factory) -> registry.registerBeanDefinition(name,
					new RootBeanDefinition(Executor.class, factory)));
		}

		@EventListener
		void submit(ContextRefreshedEvent event) {
			ApplicationContext beans = event.getApplicationContext();
			whenTold(() -> {
				for (String name : EXECUTORS.keySet()) {
					Executor executor = beans.getBean(name, Executor.class);
					App.saw(name + " type", executor.getClass().getName());
					executor.execute(() -> App.work(500));
					executor.execute(() -> {
						App.work(500);
						App.saw(name + " job", "done");
					});
				}
				App.saw("decorated", decorated);
				try {
					beans.getBean("poolBounded", Executor.class).execute(() -> App.saw("rejected", "not"));
				}
				catch (RejectedExecutionException ex) {
					App.saw("rejected", ex.getClass().getName());
				}
			});
		}

	}

}
