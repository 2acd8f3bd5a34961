package dev.graceful.lifecycle.invoke;

import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.Flow;
import java.util.concurrent.Future;

import org.jspecify.annotations.Nullable;

import org.springframework.core.ReactiveAdapter;
import org.springframework.core.ReactiveAdapterRegistry;
import org.springframework.util.ClassUtils;

/**
 * Waits for whatever a method returned, and cancels it if the wait is interrupted.
 */
final class AsyncResults {

	private static final boolean REACTIVE_STREAMS_PRESENT = ClassUtils.isPresent("org.reactivestreams.Publisher",
			AsyncResults.class.getClassLoader());

	private AsyncResults() {
	}

	static void await(@Nullable Object result) throws Throwable {
		Future<?> future = (result != null) ? toFuture(result) : null;
		if (future == null) {
			return;
		}
		try {
			future.get();
		}
		catch (ExecutionException ex) {
			throw (ex.getCause() != null) ? ex.getCause() : ex;
		}
		catch (InterruptedException ex) {
			future.cancel(true);
			throw ex;
		}
	}

	static @Nullable Future<?> toFuture(Object result) {
		if (result instanceof CompletionStage<?> stage) {
			return stage.toCompletableFuture();
		}
		if (result instanceof Future<?> future) {
			return future;
		}
		if (result instanceof Flow.Publisher<?> publisher) {
			return subscribe(publisher);
		}
		return REACTIVE_STREAMS_PRESENT ? ReactiveStreams.toFuture(result) : null;
	}

	private static Future<?> subscribe(Flow.Publisher<?> publisher) {
		CompletableFuture<Boolean> done = new CompletableFuture<>();
		publisher.subscribe(new Flow.Subscriber<Object>() {

			@Override
			public void onSubscribe(Flow.Subscription subscription) {
				done.whenComplete((value, error) -> {
					if (done.isCancelled()) {
						subscription.cancel();
					}
				});
				subscription.request(Long.MAX_VALUE);
			}

			@Override
			public void onNext(Object item) {
			}

			@Override
			public void onError(Throwable error) {
				done.completeExceptionally(error);
			}

			@Override
			public void onComplete() {
				done.complete(true);
			}

		});
		return done;
	}

	/**
	 * Loaded only where the library is present.
	 */
	private static final class ReactiveStreams {

		private static @Nullable Future<?> toFuture(Object result) {
			if (result instanceof org.reactivestreams.Publisher<?> publisher) {
				return subscribe(org.reactivestreams.FlowAdapters.toFlowPublisher(publisher));
			}
			ReactiveAdapter adapter = ReactiveAdapterRegistry.getSharedInstance().getAdapter(result.getClass());
			return (adapter != null) ? toFuture(adapter.toPublisher(result)) : null;
		}

	}

}
