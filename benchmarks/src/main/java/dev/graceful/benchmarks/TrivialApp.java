package dev.graceful.benchmarks;

import java.nio.charset.StandardCharsets;
import java.util.Scanner;
import java.util.concurrent.CompletableFuture;

import org.springframework.boot.SpringApplication;
import org.springframework.boot.autoconfigure.EnableAutoConfiguration;
import org.springframework.web.bind.annotation.GetMapping;
import org.springframework.web.bind.annotation.RequestParam;
import org.springframework.web.bind.annotation.RestController;

/**
 * The application that is measured. It does as little as possible, so that the starter's
 * share is as large as it can be.
 */
@EnableAutoConfiguration
@RestController
public class TrivialApp {

	public static void main(String[] args) {
		SpringApplication application = new SpringApplication(TrivialApp.class);
		application.addInitializers(new GeneratedBeans(Integer.getInteger("beans", 0)));
		application.run(args);
	}

	@GetMapping("/")
	String hello() {
		return "hello";
	}

	@GetMapping("/held")
	CompletableFuture<String> held(@RequestParam String name) {
		CompletableFuture<String> line = new CompletableFuture<>();
		new Thread(() -> line.complete(new Scanner(System.in, StandardCharsets.UTF_8).nextLine())).start();
		System.out.println("holding " + name);
		return line;
	}

}
