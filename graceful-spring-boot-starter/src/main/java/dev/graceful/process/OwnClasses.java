package dev.graceful.process;

import java.io.IOException;
import java.util.List;

import org.apache.commons.logging.LogFactory;

import org.springframework.core.io.Resource;
import org.springframework.core.io.support.PathMatchingResourcePatternResolver;
import org.springframework.util.ClassUtils;

/**
 * Loads the classes that only a shutdown needs, while they can still be read. A deploy
 * that copies the new jar over the old one does so before it sends the signal.
 */
final class OwnClasses {

	private static final String ROOT = "dev/graceful/";

	private static final List<String> NOT_FOR_A_SHUTDOWN = List.of("autoconfigure/", "test/", "warmup/");

	private OwnClasses() {
	}

	static void load() {
		ClassLoader loader = OwnClasses.class.getClassLoader();
		// From beside this class, because an application may use the same package.
		String own = String.valueOf(OwnClasses.class.getResource("OwnClasses.class"));
		try {
			for (Resource file : new PathMatchingResourcePatternResolver(loader)
				.getResources(own.replaceFirst("process/OwnClasses.class$", "**/*.class"))) {
				String url = file.getURL().toString();
				String path = url.substring(url.lastIndexOf(ROOT) + ROOT.length(), url.length() - ".class".length());
				if (!path.endsWith("package-info") && NOT_FOR_A_SHUTDOWN.stream().noneMatch(path::startsWith)) {
					load(ClassUtils.convertResourcePathToClassName(ROOT + path), loader);
				}
			}

		}
		catch (IOException | RuntimeException ex) {
			LogFactory.getLog(OwnClasses.class).debug("Could not list the classes beside " + own, ex);
		}
	}

	@SuppressWarnings("ReturnValueIgnored")
	private static void load(String name, ClassLoader loader) {
		try {
			// Asking links it, which loads the libraries' types that its verification
			// needs.
			Class.forName(name, false, loader).getDeclaredConstructors();
		}
		catch (ClassNotFoundException | LinkageError ex) {
			// It belongs to an integration whose library is absent.
		}
	}

}
