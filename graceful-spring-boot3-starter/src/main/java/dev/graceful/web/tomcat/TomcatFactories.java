package dev.graceful.web.tomcat;

import org.springframework.beans.DirectFieldAccessor;
import org.springframework.boot.web.embedded.tomcat.ConfigurableTomcatWebServerFactory;
import org.springframework.boot.web.embedded.tomcat.TomcatReactiveWebServerFactory;
import org.springframework.boot.web.embedded.tomcat.TomcatServletWebServerFactory;

/**
 * What Boot's Tomcat factories can do beyond their interface. In Boot 3.5 they have no
 * common class, and no getter for the protocol.
 */
final class TomcatFactories {

	private TomcatFactories() {
	}

	/**
	 * Set the protocol of the main connector.
	 * @return the protocol that it had
	 */
	static String replaceProtocol(ConfigurableTomcatWebServerFactory factory, String protocol) {
		DirectFieldAccessor fields = new DirectFieldAccessor(factory);
		Object replaced = fields.isReadableProperty("protocol") ? fields.getPropertyValue("protocol")
				: TomcatServletWebServerFactory.DEFAULT_PROTOCOL;
		if (factory instanceof TomcatServletWebServerFactory servlet) {
			servlet.setProtocol(protocol);
		}
		else if (factory instanceof TomcatReactiveWebServerFactory reactive) {
			reactive.setProtocol(protocol);
		}
		else {
			return "chosen by " + factory.getClass().getName();
		}
		return String.valueOf(replaced);
	}

}
