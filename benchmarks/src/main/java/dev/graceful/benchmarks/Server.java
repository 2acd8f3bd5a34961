package dev.graceful.benchmarks;

import java.util.List;
import java.util.Locale;

import dev.graceful.testing.Fork;

/**
 * A server, and the jars that an application on it would not have.
 */
enum Server {

	TOMCAT("jetty", "netty", "webflux", "reactor", "reactive-streams"),

	JETTY("boot-tomcat", "tomcat-embed-core", "tomcat-embed-websocket", "netty", "webflux", "reactor",
			"reactive-streams"),

	NETTY("jetty", "tomcat", "webmvc", "servlet", "websocket");

	private final List<String> others;

	Server(String... others) {
		this.others = List.of(others);
	}

	Fork fork(boolean starter) {
		Fork fork = Fork.of(TrivialApp.class)
			.untuned()
			.without(this.others.toArray(String[]::new))
			.withoutReport()
			.properties("server.tomcat.max-keep-alive-requests=-1");
		return starter ? fork : fork.withoutStarter();
	}

	@Override
	public String toString() {
		return name().toLowerCase(Locale.ROOT);
	}

}
