package dev.graceful.lifecycle.invoke;

import java.lang.reflect.Method;
import java.util.Arrays;
import java.util.concurrent.CompletableFuture;

import kotlin.coroutines.Continuation;
import kotlin.coroutines.EmptyCoroutineContext;
import kotlin.coroutines.intrinsics.IntrinsicsKt;
import kotlinx.coroutines.BuildersKt;
import kotlinx.coroutines.future.FutureKt;
import org.jspecify.annotations.Nullable;

/**
 * Runs a Kotlin {@code suspend} function on the calling thread, and cancels it when that
 * is interrupted. Loaded only where coroutines are present.
 */
final class SuspendingInvoker {

	private SuspendingInvoker() {
	}

	static @Nullable Object invoke(Object bean, Method method, Object[] arguments) throws InterruptedException {
		return BuildersKt.runBlocking(EmptyCoroutineContext.INSTANCE,
				(scope, continuation) -> begin(bean, method, arguments, continuation));
	}

	private static @Nullable Object begin(Object bean, Method method, Object[] arguments,
			Continuation<? super Object> continuation) {
		Object[] all = Arrays.copyOf(arguments, arguments.length + 1);
		all[arguments.length] = continuation;
		try {
			Object result = ProxyInvoker.invoke(bean, method, all);
			// Where Reactor is present, Spring turns the call into a Mono for the advice.
			return (result != null && result != IntrinsicsKt.getCOROUTINE_SUSPENDED()
					&& AsyncResults.toFuture(result) instanceof CompletableFuture<?> future)
							? FutureKt.await(future, continuation) : result;
		}
		catch (Throwable ex) {
			throw SuspendingInvoker.<RuntimeException>unchecked(ex);
		}
	}

	// Kotlin has no checked exceptions, and the report should have the function's own.
	@SuppressWarnings("unchecked")
	private static <T extends Throwable> T unchecked(Throwable ex) throws T {
		throw (T) ex;
	}

}
