package dev.graceful.warmup.http;

import java.security.GeneralSecurityException;
import java.security.cert.CertificateException;
import java.security.cert.X509Certificate;
import java.util.Arrays;

import javax.net.ssl.KeyManager;
import javax.net.ssl.SSLContext;
import javax.net.ssl.SSLSocketFactory;
import javax.net.ssl.TrustManager;
import javax.net.ssl.X509KeyManager;
import javax.net.ssl.X509TrustManager;

import org.jspecify.annotations.Nullable;

import org.springframework.boot.ssl.SslBundle;

/**
 * Trusts a certificate whose key this process holds, whoever signed it and for whatever
 * name, and no other.
 */
public final class OwnCertificate implements X509TrustManager {

	private final KeyManager[] keys;

	private OwnCertificate(KeyManager[] keys) {
		this.keys = keys;
	}

	/**
	 * Make the client's side of TLS.
	 * @param server the server's bundle
	 * @param client the bundle whose certificate to present, if any
	 */
	public static SSLSocketFactory sockets(SslBundle server, @Nullable SslBundle client)
			throws GeneralSecurityException {
		SSLContext context = SSLContext.getInstance("TLS");
		context.init((client != null) ? client.getManagers().getKeyManagers() : null,
				new TrustManager[] { new OwnCertificate(server.getManagers().getKeyManagers()) }, null);
		return context.getSocketFactory();
	}

	@Override
	public void checkServerTrusted(X509Certificate[] chain, String authType) throws CertificateException {
		for (KeyManager manager : this.keys) {
			if (manager instanceof X509KeyManager own && holds(own, chain[0])) {
				return;
			}
		}
		throw new CertificateException("The certificate is not the one that 'server.ssl' names");
	}

	private boolean holds(X509KeyManager keys, X509Certificate certificate) {
		String[] aliases = keys.getServerAliases(certificate.getPublicKey().getAlgorithm(), null);
		return aliases != null
				&& Arrays.stream(aliases).anyMatch((alias) -> certificate.equals(keys.getCertificateChain(alias)[0]));
	}

	@Override
	public void checkClientTrusted(X509Certificate[] chain, String authType) throws CertificateException {
		throw new CertificateException("This is a client");
	}

	@Override
	public X509Certificate[] getAcceptedIssuers() {
		return new X509Certificate[0];
	}

}
