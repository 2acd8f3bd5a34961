package dev.graceful.web.tomcat;

import java.util.function.BooleanSupplier;

import org.apache.coyote.http11.Http11NioProtocol;

import org.springframework.boot.tomcat.ConfigurableTomcatWebServerFactory;

import dev.graceful.engine.InvalidPlanException;
import dev.graceful.web.server.InheritedSocket;

/**
 * Puts Tomcat's main connector on an {@link InheritedSocket}.
 */
public final class TomcatSocketActivation {

	private TomcatSocketActivation() {
	}

	public static void applyTo(ConfigurableTomcatWebServerFactory factory, BooleanSupplier stopping) {
		String replaced = TomcatFactories.replaceProtocol(factory, InheritedSocketProtocol.class.getName());
		if (!Http11NioProtocol.class.getName().equals(replaced)) {
			throw new InvalidPlanException(
					"'%s' needs Tomcat's default protocol, but it is %s.".formatted(InheritedSocket.PROPERTY, replaced),
					"Remove one of the two settings.");
		}
		InheritedSocket.find();
		factory.addConnectorCustomizers((connector) -> {
			if (connector.getProtocolHandler() instanceof InheritedSocketProtocol protocol) {
				protocol.stopAcceptingWhen(stopping);
			}
		});
	}

}
