package dev.graceful.warmup.http;

import java.nio.charset.StandardCharsets;
import java.security.MessageDigest;
import java.util.UUID;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;

import org.jspecify.annotations.Nullable;

/**
 * The secret by which this process knows its own requests. An application may log a
 * header or pass it on, so the secret is worth nothing once the last of them is served.
 */
public final class WarmupMark {

	static final String HEADER = "Graceful-Warmup";

	private final AtomicInteger unanswered = new AtomicInteger();

	private volatile @Nullable String secret;

	/**
	 * Return the header's value for a request that is about to be sent.
	 */
	String issue() {
		this.unanswered.incrementAndGet();
		String secret = this.secret;
		if (secret == null) {
			secret = UUID.randomUUID().toString();
			this.secret = secret;
		}
		return secret;
	}

	void answered() {
		this.unanswered.decrementAndGet();
	}

	/**
	 * Withdraw the secret. A request that was cut may still be queued in the server, and
	 * must not be taken for a real one when its turn comes.
	 */
	public void expire() {
		if (this.unanswered.get() == 0) {
			this.secret = null;
		}
		else {
			CompletableFuture.delayedExecutor(1, TimeUnit.MINUTES, Runnable::run).execute(() -> this.secret = null);
		}
	}

	boolean isInUse() {
		return this.secret != null;
	}

	boolean matches(@Nullable String header) {
		String secret = this.secret;
		return secret != null && header != null && MessageDigest.isEqual(secret.getBytes(StandardCharsets.US_ASCII),
				header.getBytes(StandardCharsets.US_ASCII));
	}

}
