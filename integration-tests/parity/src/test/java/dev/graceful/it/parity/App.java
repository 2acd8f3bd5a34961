package dev.graceful.it.parity;

import java.util.List;

import org.springframework.boot.SpringApplication;
import org.springframework.boot.autoconfigure.EnableAutoConfiguration;

import dev.graceful.testing.ForkedApp;

/**
 * An application that has only what a scenario adds to it. None knows of the starter.
 */
@EnableAutoConfiguration
class App {

	public static void main(String[] args) {
		SpringApplication.run(App.class, args);
	}

	static void saw(String what, Object value) {
		System.out.println("seen " + what + "=" + value);
	}

	/**
	 * Take as long as a piece of work would.
	 */
	static void work(long millis) {
		try {
			Thread.sleep(millis);
		}
		catch (InterruptedException ex) {
			throw new IllegalStateException(ex);
		}
	}

	/**
	 * List what an application has printed after a word, such as the messages it handled.
	 */
	static List<String> printed(ForkedApp app, String word) {
		return app.output()
			.lines()
			.filter((line) -> line.startsWith(word + " "))
			.map((line) -> line.substring(word.length() + 1))
			.toList();
	}

}
