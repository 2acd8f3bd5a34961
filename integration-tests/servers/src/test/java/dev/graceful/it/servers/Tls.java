package dev.graceful.it.servers;

import java.io.File;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.KeyStore;
import java.util.Base64;

import javax.net.ssl.SSLContext;
import javax.net.ssl.TrustManagerFactory;

import static org.assertj.core.api.Assertions.assertThat;

/**
 * A key for loopback, made once for each run.
 */
final class Tls {

	static final String PASSWORD = "changeit";

	private static final File STORE;

	static final SSLContext CLIENT;

	static {
		try {
			STORE = Files.createTempDirectory(Path.of("target"), "tls").resolve("server.p12").toAbsolutePath().toFile();
			Process keytool = new ProcessBuilder(Path.of(System.getProperty("java.home"), "bin", "keytool").toString(),
					"-genkeypair", "-keyalg", "EC", "-alias", "server", "-dname", "CN=localhost", "-ext",
					"san=ip:127.0.0.1,dns:localhost", "-keystore", STORE.toString(), "-storepass", PASSWORD)
				.redirectErrorStream(true)
				.start();
			String output = new String(keytool.getInputStream().readAllBytes());
			assertThat(keytool.waitFor()).as(output).isZero();
			KeyStore store = KeyStore.getInstance(STORE, PASSWORD.toCharArray());
			// Tomcat 10 does not trust the certificate of a key entry.
			store.setCertificateEntry("trusted", store.getCertificate("server"));
			try (OutputStream out = Files.newOutputStream(STORE.toPath())) {
				store.store(out, PASSWORD.toCharArray());
			}
			TrustManagerFactory trust = TrustManagerFactory.getInstance("PKIX");
			trust.init(store);
			CLIENT = SSLContext.getInstance("TLS");
			CLIENT.init(null, trust.getTrustManagers(), null);
		}
		catch (Exception ex) {
			throw new IllegalStateException("Could not make a key", ex);
		}
	}

	private Tls() {
	}

	/**
	 * Write the certificate by itself, for a server that is to trust it.
	 */
	static Path certificate() throws Exception {
		byte[] encoded = KeyStore.getInstance(STORE, PASSWORD.toCharArray()).getCertificate("server").getEncoded();
		return Files.writeString(STORE.toPath().resolveSibling("server.pem"), "-----BEGIN CERTIFICATE-----\n"
				+ Base64.getMimeEncoder().encodeToString(encoded) + "\n-----END CERTIFICATE-----\n");
	}

	static String[] properties() {
		return new String[] { "server.ssl.key-store=" + STORE, "server.ssl.key-store-password=" + PASSWORD };
	}

}
