package dev.graceful.lifecycle.cleanup;

import java.lang.reflect.AnnotatedElement;
import java.lang.reflect.Method;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;

import org.apache.commons.logging.LogFactory;
import org.jspecify.annotations.Nullable;

import org.springframework.context.annotation.Bean;
import org.springframework.core.MethodIntrospector;
import org.springframework.core.annotation.AnnotatedElementUtils;
import org.springframework.util.ClassUtils;

import dev.graceful.GracefulCleanup;
import dev.graceful.engine.InvalidPlanException;

/**
 * Finds the cleanups of a bean in its class and its {@code @Bean} method.
 */
final class CleanupScanner {

	private static final Method CLOSE = ClassUtils.getMethod(AutoCloseable.class, "close");

	private final CandidateClasses candidates = new CandidateClasses();

	private final Map<Class<?>, Annotations> cache = new ConcurrentHashMap<>();

	/**
	 * Find the cleanups of a bean.
	 * @param beanName the bean's name
	 * @param type its class, or what is known of it before it exists
	 * @param exact whether the type is the bean's own class
	 * @param factoryMethod the method that creates it
	 */
	List<CleanupMethod> scan(String beanName, Class<?> type, boolean exact, @Nullable Method factoryMethod) {
		Annotations annotations = this.candidates.contains(type)
				? this.cache.computeIfAbsent(ClassUtils.getUserClass(type), CleanupScanner::read) : Annotations.NONE;
		GracefulCleanup closing = (factoryMethod != null && this.candidates.contains(factoryMethod.getDeclaringClass()))
				? find(factoryMethod) : null;
		closing = (closing != null) ? closing : annotations.onClass;
		if (closing == null && annotations.onMethods.isEmpty()) {
			return List.of();
		}
		List<CleanupMethod> cleanups = new ArrayList<>(annotations.onMethods);
		cleanups.forEach((cleanup) -> cleanup.requireValidSignature(beanName));
		if (closing != null) {
			if (exact && !AutoCloseable.class.isAssignableFrom(type)) {
				throw new InvalidPlanException(
						"Bean '%s' is to be closed by @GracefulCleanup, but %s is not AutoCloseable."
							.formatted(beanName, type.getName()),
						"Implement AutoCloseable, or move the annotation to the method that cleans up.");
			}
			cleanups.removeIf((cleanup) -> cleanup.method().getName().equals(CLOSE.getName())
					&& cleanup.method().getParameterCount() == 0);
			cleanups.add(new CleanupMethod(CLOSE, closing));
		}
		return cleanups;
	}

	boolean isCandidate(Class<?> type) {
		return this.candidates.contains(type);
	}

	private static Annotations read(Class<?> type) {

		List<CleanupMethod> methods = new ArrayList<>();
		try {
			// On a @Bean method the annotation is about the bean that the method returns.
			MethodIntrospector.MetadataLookup<GracefulCleanup> lookup = (method) -> {
				GracefulCleanup annotation = find(method);
				return (annotation != null && !AnnotatedElementUtils.hasAnnotation(method, Bean.class)) ? annotation
						: null;
			};
			MethodIntrospector.selectMethods(type, lookup)
				.forEach((method, annotation) -> methods.add(new CleanupMethod(method, annotation)));
		}
		catch (IllegalStateException | LinkageError ex) {
			// A class whose signatures name an absent optional library works as a bean
			// all the same.
			LogFactory.getLog(CleanupScanner.class).debug("Could not look for cleanups in " + type.getName(), ex);
		}
		methods.sort(Comparator.comparing((cleanup) -> cleanup.method().getName()));
		return new Annotations(find(type), methods);
	}

	private static @Nullable GracefulCleanup find(AnnotatedElement element) {
		return AnnotatedElementUtils.findMergedAnnotation(element, GracefulCleanup.class);
	}

	private record Annotations(@Nullable GracefulCleanup onClass, List<CleanupMethod> onMethods) {

		private static final Annotations NONE = new Annotations(null, List.of());

	}

}
