package dev.graceful.it.core;

import java.util.Map;

import org.junit.jupiter.api.Test;

import org.springframework.boot.actuate.autoconfigure.context.properties.ConfigurationPropertiesReportEndpointAutoConfiguration;
import org.springframework.boot.actuate.context.properties.ConfigurationPropertiesReportEndpoint;
import org.springframework.boot.autoconfigure.AutoConfigurations;
import org.springframework.boot.test.context.runner.ApplicationContextRunner;
import org.springframework.context.ApplicationContext;

import dev.graceful.autoconfigure.GracefulActuatorAutoConfiguration;
import dev.graceful.autoconfigure.GracefulAutoConfiguration;
import dev.graceful.autoconfigure.properties.GracefulProperties;
import dev.graceful.autoconfigure.settings.GracefulSettings;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.InstanceOfAssertFactories.MAP;

/**
 * What {@code /actuator/configprops} shows of the starter.
 */
class ConfigurationPropertiesReportTests {

	private static final String EXPOSED = "management.endpoints.web.exposure.include=configprops";

	private final ApplicationContextRunner runner = new ApplicationContextRunner()
		.withConfiguration(AutoConfigurations.of(GracefulAutoConfiguration.class,
				GracefulActuatorAutoConfiguration.class, ConfigurationPropertiesReportEndpointAutoConfiguration.class));

	// Boot's own binding would refuse both values.
	@Test
	void showsThePropertiesAsTheStarterReadThem() {
		this.runner
			.withPropertyValues(EXPOSED, "management.endpoint.configprops.show-values=always", "graceful.timeout=12.5s",
					"graceful.phases.flush.reserve=2 sec")
			.run((context) -> {
				Map<String, Object> shown = shown(context);
				assertThat(shown).containsEntry("timeout", "PT12.5S");
				assertThat(shown.get("phases")).asInstanceOf(MAP).containsEntry("flush", Map.of("reserve", "PT2S"));
				assertThat(shown.get("exitCodes")).asInstanceOf(MAP).containsEntry("timedOut", 124);
				assertThat(context).getBean(GracefulProperties.class)
					.isSameAs(context.getBean(GracefulSettings.class).properties());
			});
	}

	@Test
	void hidesTheValuesUnlessToldOtherwise() {
		this.runner.withPropertyValues(EXPOSED, "graceful.timeout=12")
			.run((context) -> assertThat(shown(context)).containsEntry("timeout", "******"));
	}

	@Test
	void costsNoBeanWhereTheEndpointIsNotExposed() {
		this.runner.run((context) -> assertThat(context).doesNotHaveBean(GracefulProperties.class));
	}

	private Map<String, Object> shown(ApplicationContext context) {
		return context.getBean(ConfigurationPropertiesReportEndpoint.class)
			.configurationPropertiesWithPrefix("graceful")
			.getContexts()
			.get(context.getId())
			.getBeans()
			.get("gracefulProperties")
			.getProperties();
	}

}
