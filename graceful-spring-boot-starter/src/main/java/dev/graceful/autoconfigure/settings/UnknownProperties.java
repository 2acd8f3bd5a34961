package dev.graceful.autoconfigure.settings;

import java.io.IOException;
import java.io.InputStream;
import java.net.URL;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;
import java.util.regex.Pattern;

import org.apache.commons.logging.LogFactory;
import org.jspecify.annotations.Nullable;

import org.springframework.boot.context.properties.source.ConfigurationProperty;
import org.springframework.boot.context.properties.source.ConfigurationPropertyName;
import org.springframework.boot.context.properties.source.ConfigurationPropertySource;
import org.springframework.boot.context.properties.source.ConfigurationPropertySources;
import org.springframework.boot.context.properties.source.IterableConfigurationPropertySource;
import org.springframework.core.env.Environment;
import org.springframework.core.io.UrlResource;
import org.springframework.util.ObjectUtils;
import org.springframework.util.StreamUtils;

import dev.graceful.engine.InvalidPlanException;
import dev.graceful.engine.Text;

/**
 * Finds the {@code graceful.*} keys that nothing reads. The starter's own metadata is
 * only consulted for those that the binder has left over.
 */
final class UnknownProperties {

	static final ConfigurationPropertyName PREFIX = ConfigurationPropertyName.of("graceful");

	private static final ConfigurationPropertyName REQUESTS = ConfigurationPropertyName.of("graceful.warmup.requests");

	static final String METADATA = "META-INF/spring-configuration-metadata.json";

	private static final String PROPERTY = "\"name\": \"(graceful\\.[^\"]+)\",\\s*\"type\"";

	private final Environment environment;

	private final Set<ConfigurationPropertyName> bound = new HashSet<>();

	UnknownProperties(Environment environment) {
		this.environment = environment;
	}

	void bound(ConfigurationProperty property) {
		this.bound.add(property.getName());
	}

	private Set<ConfigurationPropertyName> leftOver() {
		Set<ConfigurationPropertyName> leftOver = new TreeSet<>();
		for (ConfigurationPropertySource source : ConfigurationPropertySources.get(this.environment)) {
			if (source instanceof IterableConfigurationPropertySource names) {
				for (ConfigurationPropertyName name : names) {
					if (PREFIX.isAncestorOf(name) && !this.bound.contains(name)
							&& hasValue(source.getConfigurationProperty(name))) {
						leftOver.add(name);
					}
				}
			}
		}
		return leftOver;
	}

	/**
	 * Return a warning for each unknown key.
	 * @throws InvalidPlanException if one belongs to the warm-up, which would send
	 * something other than what was meant
	 */
	List<String> check() {
		Set<ConfigurationPropertyName> leftOver = leftOver();
		Set<String> known = leftOver.isEmpty() ? Set.of() : known();
		List<String> warnings = new ArrayList<>();
		for (ConfigurationPropertyName name : leftOver) {
			if (REQUESTS.isAncestorOf(name)) {
				checkPartOfRequest(name);
			}
			else if (known.stream().noneMatch((property) -> reads(property, name))) {
				nearest(name, known).ifPresent((nearest) -> {
					String problem = "'%s' is not a property of the starter".formatted(name);
					String fix = "Did you mean '%s'?".formatted(nearest);
					if (REQUESTS.getParent().isAncestorOf(name)) {
						throw new InvalidPlanException(problem + ".", fix);
					}
					warnings.add(problem + " and is ignored. " + fix);
				});
			}
		}
		return warnings;
	}

	// A well-formed key is left over where another source replaces the whole list.
	private static void checkPartOfRequest(ConfigurationPropertyName name) {
		String part = name.toString().substring(REQUESTS.toString().length());
		if (!part.matches("(\\[\\d+]|\\.\\d+)\\.(method|path|body|status|headers[.\\[].+)")) {
			throw new InvalidPlanException("'%s' is not a property of the starter.".formatted(name),
					"'%s' is a list whose entries have a method, path, headers, body and status. ".formatted(REQUESTS)
							+ "A body is one string, so put JSON in quotes.");
		}
	}

	// A key that only lacks its group is more edits away than an unrelated one may be.
	private static Optional<String> nearest(ConfigurationPropertyName name, Set<String> known) {
		String ending = name.toString().substring(PREFIX.toString().length());
		List<String> misplaced = known.stream().filter((property) -> property.endsWith(ending)).toList();
		return Text.nearest(name.toString(), misplaced.isEmpty() ? known : misplaced);
	}

	private static boolean hasValue(@Nullable ConfigurationProperty property) {
		return property != null && !ObjectUtils.isEmpty(property.getValue());
	}

	// Compared without separators, because an environment variable has one for both dots
	// and dashes.
	private static boolean reads(String property, ConfigurationPropertyName name) {
		return property.replaceAll("[.-]", "").equals(name.toString().replaceAll("\\[\\d+]$|\\.\\d+$|[.-]", ""));
	}

	static Set<String> known() {
		String path = UnknownProperties.class.getName().replace('.', '/') + ".class";
		URL own = UnknownProperties.class.getResource("/" + path);
		Set<String> known = new TreeSet<>();
		// Most jars have a file of this name, so it is looked up beside this class.
		try (InputStream in = new UrlResource(String.valueOf(own).replace(path, METADATA)).getInputStream()) {
			String json = StreamUtils.copyToString(in, StandardCharsets.UTF_8);
			String properties = json.substring(Math.max(0, json.indexOf("\"properties\": [")));
			Pattern.compile(PROPERTY).matcher(properties).results().forEach((match) -> known.add(match.group(1)));
		}
		catch (IOException ex) {
			LogFactory.getLog(UnknownProperties.class).debug("No metadata to check the properties against", ex);
		}
		return known;
	}

}
