package dev.graceful.it.parity;

import java.util.Collection;
import java.util.List;
import java.util.Scanner;
import java.util.concurrent.CompletableFuture;
import java.util.stream.IntStream;
import java.util.stream.Stream;

import dev.graceful.testing.ForkedApp;
import dev.graceful.testing.Side;

/**
 * What the scenarios of RabbitMQ and JMS share. Each listener holds its first message
 * until the test has sent the signal, and is then slow enough to be stopped in
 * mid-stream.
 */
final class Workers {

	static final List<String> MESSAGES = IntStream.range(0, 30).mapToObj("%02d"::formatted).toList();

	private static final CompletableFuture<String> SIGNALLED = new CompletableFuture<>();

	static void listenForTheTest() {
		Thread reader = new Thread(() -> SIGNALLED.complete(new Scanner(System.in).nextLine()));
		reader.setDaemon(true);
		reader.start();
	}

	static void handle(String listener, String message) {
		System.out.println("holding " + listener + ".");
		SIGNALLED.join();
		App.work(40);
		System.out.println(listener + " " + message);
	}

	static void stopInMidStream(Side side, ForkedApp app, Collection<String> listeners) {
		listeners.forEach((listener) -> app.awaitOutput("holding " + listener + "."));
		app.signal("TERM");
		app.tell("signalled");
		side.awaitExit(app);
	}

	/**
	 * Record whether each message was either handled or is left, and not both.
	 */
	static void account(Side side, ForkedApp app, String listener, List<String> left) {
		List<String> all = Stream.concat(App.printed(app, listener).stream(), left.stream()).sorted().toList();
		side.saw(listener, all.equals(MESSAGES) ? "each once" : all.containsAll(MESSAGES) ? "some twice" : "some lost");
	}

}
