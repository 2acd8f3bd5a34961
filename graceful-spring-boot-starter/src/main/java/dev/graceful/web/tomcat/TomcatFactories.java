package dev.graceful.web.tomcat;

import org.springframework.boot.tomcat.ConfigurableTomcatWebServerFactory;
import org.springframework.boot.tomcat.TomcatWebServerFactory;

/**
 * What Boot's Tomcat factories can do beyond their interface.
 */
final class TomcatFactories {

	private TomcatFactories() {
	}

	/**
	 * Set the protocol of the main connector.
	 * @return the protocol that it had
	 */
	static String replaceProtocol(ConfigurableTomcatWebServerFactory factory, String protocol) {
		if (!(factory instanceof TomcatWebServerFactory tomcat)) {
			return "chosen by " + factory.getClass().getName();
		}
		String replaced = tomcat.getProtocol();
		tomcat.setProtocol(protocol);
		return replaced;
	}

}
