package dev.graceful;

import java.lang.annotation.Documented;
import java.lang.annotation.ElementType;
import java.lang.annotation.Retention;
import java.lang.annotation.RetentionPolicy;
import java.lang.annotation.Target;

import org.springframework.aot.hint.annotation.Reflective;

/**
 * Makes part of a singleton bean a task of the shutdown.
 * <p>
 * On a <b>method</b> of any visibility, the method is called. It takes nothing or a
 * {@link ShutdownContext}, and a {@code CompletionStage}, {@code Future} or
 * {@code Publisher} that it returns is awaited, as is a Kotlin {@code suspend} function.
 * On an {@link AutoCloseable} <b>class</b>, or a <b>{@code @Bean} method</b> that returns
 * one, the bean is closed, and Spring does not close it again.
 * <p>
 * A cleanup runs once, on a thread of its own, also after a failed start. Cleanups of one
 * phase run in parallel, except that a bean's cleanup ends before those of the beans it
 * depends on begin. A lazy bean that was never needed is not created for its cleanup.
 *
 * @since 0.1.0
 */
@Target({ ElementType.METHOD, ElementType.TYPE })
@Retention(RetentionPolicy.RUNTIME)
@Documented
@Reflective
public @interface GracefulCleanup {

	/**
	 * The name used in logs, in the report and by {@link #after()} and {@link #before()}.
	 * @return the name, by default {@code beanName.methodName}
	 */
	String name() default "";

	/**
	 * The phase to run in.
	 * @return the phase
	 */
	ShutdownPhase phase() default ShutdownPhase.FLUSH;

	/**
	 * How long the cleanup may run before it is interrupted, such as {@code 500ms} or
	 * <code>${orders.flush-timeout}</code>. A bare number means seconds.
	 * @return the timeout, by default whatever the phase can spare
	 */
	String timeout() default "";

	/**
	 * The tasks that must end before this one begins.
	 * @return task names
	 */
	String[] after() default {};

	/**
	 * The tasks that must not begin until this one has ended.
	 * @return task names
	 */
	String[] before() default {};

}
