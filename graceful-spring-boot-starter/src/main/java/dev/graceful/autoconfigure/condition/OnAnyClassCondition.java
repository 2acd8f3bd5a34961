package dev.graceful.autoconfigure.condition;

import org.springframework.boot.autoconfigure.condition.ConditionOutcome;
import org.springframework.boot.autoconfigure.condition.SpringBootCondition;
import org.springframework.context.annotation.ConditionContext;
import org.springframework.core.Ordered;
import org.springframework.core.annotation.Order;
import org.springframework.core.type.AnnotatedTypeMetadata;
import org.springframework.util.ClassUtils;

/**
 * Evaluates {@link ConditionalOnAnyClass}.
 */
@Order(Ordered.HIGHEST_PRECEDENCE)
final class OnAnyClassCondition extends SpringBootCondition {

	@Override
	public ConditionOutcome getMatchOutcome(ConditionContext context, AnnotatedTypeMetadata metadata) {
		String[] names = metadata.getAnnotations().get(ConditionalOnAnyClass.class).getStringArray("value");
		for (String name : names) {
			if (ClassUtils.isPresent(name, context.getClassLoader())) {
				return ConditionOutcome.match("found " + name);
			}
		}
		return ConditionOutcome.noMatch("found none of " + String.join(", ", names));
	}

}
