package dev.graceful.drill;

import java.io.IOException;
import java.lang.management.ManagementFactory;
import java.net.InetAddress;
import java.net.URI;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.concurrent.ThreadLocalRandom;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Consumer;

import javax.management.JMException;
import javax.management.JMRuntimeException;
import javax.management.ObjectName;

import org.apache.hc.core5.http.ContentType;
import org.apache.hc.core5.http.impl.bootstrap.HttpServer;
import org.apache.hc.core5.http.impl.bootstrap.ServerBootstrap;
import org.apache.hc.core5.http.io.HttpRequestHandler;
import org.apache.hc.core5.http.io.SocketConfig;
import org.apache.hc.core5.http.io.entity.ByteArrayEntity;
import org.apache.hc.core5.io.CloseMode;

/**
 * Warms the drill's own JVM against a server inside it, so that an arrival does not
 * charge the drill's class loading and compiling to the application.
 */
final class Rehearsal {

	private static final AtomicBoolean DONE = new AtomicBoolean();

	private static final int CLIENTS = 20;

	private static final int REQUESTS = 6000;

	private static final int PROBES = 50;

	private static final byte[] BODY = "{\"status\":\"UP\"}".getBytes(StandardCharsets.UTF_8);

	private Rehearsal() {
	}

	static void runOnce(RequestTemplate request, Consumer<String> progress) throws IOException, InterruptedException {
		if (DONE.getAndSet(true)) {
			return;
		}
		switchOffOptimisingCompiler(progress);
		// Real servers frame a body both ways.
		HttpRequestHandler handler = (received, response, context) -> response.setEntity(
				new ByteArrayEntity(BODY, ContentType.APPLICATION_JSON, ThreadLocalRandom.current().nextBoolean()));
		HttpServer server = ServerBootstrap.bootstrap()
			.setLocalAddress(InetAddress.getByName("127.0.0.1"))
			.setCanonicalHostName("127.0.0.1")
			.setSocketConfig(SocketConfig.custom().setTcpNoDelay(true).setBacklogSize(1000).build())
			.setRequestRouter((received, context) -> handler)
			.create();
		server.start();
		RequestTemplate local = new RequestTemplate(request.method(),
				URI.create("http://127.0.0.1:" + server.getLocalPort() + "/"), request.headers(), request.body());
		try (ArrivalLoad load = new ArrivalLoad(local, CLIENTS, REQUESTS, 1, new TrafficLog())) {
			for (int i = 0; i < PROBES; i++) {
				ProbeWatcher.call(local, 1000);
			}
			load.standBy();
			load.release();
			load.awaitEnd(TimeUnit.SECONDS.toNanos(5));
		}
		finally {
			server.close(CloseMode.IMMEDIATE);
		}
	}

	/**
	 * It would recompile the drill on meeting the real server, and take a core from the
	 * application in the very seconds that are measured.
	 */
	private static void switchOffOptimisingCompiler(Consumer<String> progress) throws IOException {
		Path directives = Files.createTempFile("drill-", ".json");
		try {
			Files.writeString(directives, "[{match: \"*.*\", c2: {Exclude: true}}]");
			ManagementFactory.getPlatformMBeanServer()
				.invoke(new ObjectName("com.sun.management:type=DiagnosticCommand"), "compilerDirectivesAdd",
						new Object[] { new String[] { directives.toString() } },
						new String[] { String[].class.getName() });
		}
		catch (JMException | JMRuntimeException ex) {
			progress.accept("This JVM's compiler cannot be held back, and may add to the first seconds: " + ex);
		}
		finally {
			Files.delete(directives);
		}
	}

}
