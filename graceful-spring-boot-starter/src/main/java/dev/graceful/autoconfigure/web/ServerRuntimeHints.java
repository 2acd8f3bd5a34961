package dev.graceful.autoconfigure.web;

import org.jspecify.annotations.Nullable;

import org.springframework.aot.hint.MemberCategory;
import org.springframework.aot.hint.RuntimeHints;
import org.springframework.aot.hint.RuntimeHintsRegistrar;

/**
 * What the server adapters reach by reflection, for native images.
 */
final class ServerRuntimeHints implements RuntimeHintsRegistrar {

	@Override
	public void registerHints(RuntimeHints hints, @Nullable ClassLoader classLoader) {

		hints.reflection()
			.registerTypeIfPresent(classLoader, "org.apache.coyote.http2.Http2Protocol",
					MemberCategory.INVOKE_PUBLIC_METHODS)
			.registerTypeIfPresent(classLoader, "org.apache.tomcat.util.net.AbstractEndpoint$Handler")
			.registerTypeIfPresent(classLoader, "dev.graceful.web.tomcat.TomcatPort")
			.registerTypeIfPresent(classLoader, "dev.graceful.web.tomcat.InheritedSocketProtocol",
					MemberCategory.INVOKE_PUBLIC_CONSTRUCTORS, MemberCategory.INVOKE_PUBLIC_METHODS);
	}

}
