package dev.graceful;

import java.lang.annotation.Documented;
import java.lang.annotation.ElementType;
import java.lang.annotation.Retention;
import java.lang.annotation.RetentionPolicy;
import java.lang.annotation.Target;

import org.springframework.aot.hint.annotation.Reflective;

/**
 * Makes a method of a singleton bean part of the warm-up, which runs after the runners
 * and before the application says that it is ready.
 * <p>
 * The method may have any visibility and takes nothing. A {@code CompletionStage},
 * {@code Future} or {@code Publisher} that it returns is awaited, as is a Kotlin
 * {@code suspend} function. The calls of a warm-up are made one at a time, on a thread
 * that is interrupted if the time runs out or a shutdown begins. A lazy bean is created
 * for its warm-up.
 *
 * @since 0.1.0
 */
@Target(ElementType.METHOD)
@Retention(RetentionPolicy.RUNTIME)
@Documented
@Reflective
public @interface GracefulWarmup {

	/**
	 * The name of a request attribute that is {@link Boolean#TRUE} in the warm-up's own
	 * requests and absent from all others. No client can cause it to be set.
	 */
	String REQUEST_ATTRIBUTE = "dev.graceful.warmup";

	/**
	 * Whether the method is called again and again until the warm-up ends, so that its
	 * code gets compiled.
	 * @return {@code false}, the default, for a single call, as suits filling a cache
	 */
	boolean repeat() default false;

}
