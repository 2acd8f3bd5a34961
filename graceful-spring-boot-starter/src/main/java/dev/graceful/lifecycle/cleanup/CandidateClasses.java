package dev.graceful.lifecycle.cleanup;

import java.lang.annotation.Annotation;
import java.lang.reflect.AnnotatedElement;
import java.lang.reflect.Method;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;

import org.apache.commons.logging.LogFactory;
import org.jspecify.annotations.Nullable;

import org.springframework.core.annotation.MergedAnnotations;
import org.springframework.util.ReflectionUtils;

import dev.graceful.GracefulCleanup;
import dev.graceful.GracefulWarmup;

/**
 * Rules out the classes that can have neither a {@link GracefulCleanup} nor a
 * {@link GracefulWarmup}, which is nearly all. It looks at each class of a hierarchy
 * once, where a search for merged annotations walks the hierarchy again for every method.
 */
final class CandidateClasses {

	// Not all of org.springframework: applications copied from Spring's samples live
	// there.
	private static final List<String> RULED_OUT = List.of("java.", "jakarta.", "io.micrometer.",
			"org.springframework.beans.", "org.springframework.boot.", "org.springframework.context.",
			"org.springframework.core.", "org.springframework.format.", "org.springframework.http.",
			"org.springframework.scheduling.", "org.springframework.util.", "org.springframework.validation.",
			"org.springframework.web.", "tools.jackson.", "com.fasterxml.jackson.");

	private final Map<Class<?>, Boolean> classes = new ConcurrentHashMap<>();

	private final Map<Class<? extends Annotation>, Boolean> annotations = new ConcurrentHashMap<>();

	/**
	 * Return whether either annotation is anywhere in a class or its supertypes.
	 */
	boolean contains(@Nullable Class<?> type) {
		if (type == null) {
			return false;
		}
		Boolean known = this.classes.get(type);
		if (known == null) {
			known = !isRuledOut(type) && (declaresAny(type) || inheritsAny(type));
			this.classes.put(type, known);
		}
		return known;
	}

	private boolean inheritsAny(Class<?> type) {
		for (Class<?> implemented : type.getInterfaces()) {
			if (contains(implemented)) {
				return true;
			}
		}
		return contains(type.getSuperclass());
	}

	private boolean declaresAny(Class<?> type) {
		try {
			for (Method method : ReflectionUtils.getDeclaredMethods(type)) {
				if (isMarked(method)) {
					return true;
				}
			}
		}
		catch (IllegalStateException | LinkageError ex) {
			// Its signatures name an absent optional library, which does not keep it from
			// being a bean.
			LogFactory.getLog(CandidateClasses.class).debug("Could not look for cleanups in " + type.getName(), ex);
		}
		return isMarked(type);
	}

	private boolean isMarked(AnnotatedElement element) {
		for (Annotation annotation : element.getDeclaredAnnotations()) {
			if (this.annotations.computeIfAbsent(annotation.annotationType(), CandidateClasses::standsForOurs)) {
				return true;
			}
		}
		return false;
	}

	private static boolean standsForOurs(Class<? extends Annotation> type) {
		if (type == GracefulCleanup.class || type == GracefulWarmup.class) {
			return true;
		}
		if (isRuledOut(type)) {
			return false;
		}
		MergedAnnotations composed = MergedAnnotations.from(type);
		return composed.isPresent(GracefulCleanup.class) || composed.isPresent(GracefulWarmup.class);
	}

	private static boolean isRuledOut(Class<?> type) {
		for (String prefix : RULED_OUT) {
			if (type.getName().startsWith(prefix)) {
				return true;
			}
		}
		return false;
	}

}
