package dev.graceful.autoconfigure.condition;

import java.lang.annotation.ElementType;
import java.lang.annotation.Retention;
import java.lang.annotation.RetentionPolicy;
import java.lang.annotation.Target;

import org.springframework.context.annotation.Conditional;

/**
 * Matches if one of some classes is present. It spares most applications the reading of
 * nested configurations that each need one of them.
 */
@Target(ElementType.TYPE)
@Retention(RetentionPolicy.RUNTIME)
@Conditional(OnAnyClassCondition.class)
public @interface ConditionalOnAnyClass {

	/**
	 * The names of the classes.
	 */
	String[] value();

}
