package dev.graceful.it.jobs;

import java.io.BufferedReader;
import java.io.InputStreamReader;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import java.util.stream.Stream;

import tools.jackson.databind.JsonNode;

import org.springframework.aop.support.AopUtils;
import org.springframework.beans.factory.annotation.Value;
import org.springframework.boot.SpringApplication;
import org.springframework.boot.autoconfigure.EnableAutoConfiguration;
import org.springframework.boot.batch.autoconfigure.BatchAutoConfiguration;
import org.springframework.boot.context.event.ApplicationStartedEvent;
import org.springframework.boot.quartz.autoconfigure.QuartzAutoConfiguration;
import org.springframework.context.ApplicationContext;
import org.springframework.context.ApplicationListener;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Import;
import org.springframework.context.event.ContextClosedEvent;
import org.springframework.jdbc.core.JdbcTemplate;
import org.springframework.jdbc.core.simple.JdbcClient;
import org.springframework.jdbc.datasource.DriverManagerDataSource;

import dev.graceful.GracefulCleanup;
import dev.graceful.testing.Fork;
import dev.graceful.testing.ForkedApp;

/**
 * Runs the libraries that its profiles name, on H2 in a file. It obeys lines of the form
 * {@code <library> <item>} and {@code release <item>}, first from {@code it.commands} and
 * then from its input. It also runs without the starter.
 */
@EnableAutoConfiguration
@Import({ QuartzJobs.class, BatchJobs.class, JobRunrJobs.class, DbSchedulerJobs.class })
class JobsApp {

	public static void main(String[] args) {
		SpringApplication.run(JobsApp.class, args);
	}

	static Fork fork(Path directory, String... libraries) {
		List<String> unused = new ArrayList<>();
		if (!List.of(libraries).contains("quartz")) {
			unused.add(QuartzAutoConfiguration.class.getName());
		}
		if (!List.of(libraries).contains("batch")) {
			unused.addAll(List.of(BatchAutoConfiguration.class.getName(),
					"org.springframework.boot.batch.jdbc.autoconfigure.BatchJdbcAutoConfiguration"));
		}
		return Fork.of(JobsApp.class)
			.properties("it.database=" + directory.resolve("jobs"),
					"it.schema=" + (Files.exists(directory.resolve("jobs.mv.db")) ? "never" : "always"),
					"spring.profiles.active=" + String.join(",", libraries),
					"spring.autoconfigure.exclude=" + String.join(",", unused));
	}

	/**
	 * Read one column from the database of an application that has ended.
	 */
	static List<String> query(Path directory, String sql) {
		return new JdbcTemplate(new DriverManagerDataSource("jdbc:h2:file:" + directory.resolve("jobs"), "sa", ""))
			.queryForList(sql, String.class);
	}

	static List<String> done(Path directory) {
		return query(directory, "select item from done order by item");
	}

	static List<String> abandoned(ForkedApp app, String kind) {
		return app.report()
			.path("abandoned")
			.valueStream()
			.filter((work) -> kind.equals(work.path("kind").asString()))
			.flatMap((work) -> work.path("oldest").valueStream())
			.map(JsonNode::asString)
			.toList();
	}

	@Bean
	Work work(JdbcClient jdbc) {
		return new Work(jdbc);
	}

	@Bean
	ApplicationListener<ApplicationStartedEvent> commands(Work work, Map<String, Library> libraries,
			@Value("${it.commands:}") List<String> first) {
		Consumer<String> obey = (line) -> {
			String[] words = line.split(" ");
			try {
				("release".equals(words[0]) ? (Library) work::release : libraries.get(words[0])).submit(words[1]);
				System.out.println("obeyed " + line);
			}
			catch (Exception ex) {
				throw new IllegalStateException(ex);
			}
		};
		return (event) -> {
			first.forEach(obey);
			BufferedReader input = new BufferedReader(new InputStreamReader(System.in, StandardCharsets.UTF_8));
			Thread reader = new Thread(() -> input.lines().forEach(obey));
			reader.setDaemon(true);
			reader.start();
		};
	}

	@Bean
	ApplicationListener<ContextClosedEvent> onClose(ApplicationContext context, Work work,
			@Value("${it.release-on-close:}") List<String> items) {
		return (event) -> {
			Stream.of("quartzScheduler", "import", "jobRepository", "backgroundJobServer", "dbScheduler")
				.filter(context::containsBean)
				.forEach((name) -> System.out.printf("seen %s=%s%n", name,
						AopUtils.getTargetClass(context.getBean(name)).getName()
								+ (AopUtils.isAopProxy(context.getBean(name)) ? ", proxied" : "")));
			items.forEach(work::release);
		};
	}

	@GracefulCleanup
	void flush() {
		System.out.println("flushed");
	}

	/**
	 * Takes an item to work on.
	 */
	interface Library {

		void submit(String item) throws Exception;

	}

}
