package dev.graceful.autoconfigure.process;

import java.util.Optional;

import org.springframework.beans.factory.support.DefaultSingletonBeanRegistry;
import org.springframework.boot.context.event.ApplicationPreparedEvent;
import org.springframework.boot.context.event.ApplicationStartedEvent;
import org.springframework.boot.context.event.SpringApplicationEvent;
import org.springframework.boot.context.properties.bind.BindException;
import org.springframework.context.ApplicationListener;
import org.springframework.context.ConfigurableApplicationContext;
import org.springframework.core.env.AbstractEnvironment;
import org.springframework.core.env.Environment;

import dev.graceful.autoconfigure.GracefulAutoConfiguration;
import dev.graceful.autoconfigure.condition.OnEnabledCondition;
import dev.graceful.autoconfigure.settings.GracefulSettings;
import dev.graceful.engine.InvalidPlanException;
import dev.graceful.lifecycle.ContextShutdown;
import dev.graceful.process.ApplicationProcess;
import dev.graceful.process.Launch;
import dev.graceful.process.ProcessSettings;

/**
 * Takes over the signals of a real application before its context is refreshed, so that
 * the deadline also holds for a start-up that never ends.
 */
public final class ProcessInstaller implements ApplicationListener<SpringApplicationEvent> {

	private static final String BEAN_NAME = "gracefulApplicationProcess";

	@Override
	public void onApplicationEvent(SpringApplicationEvent event) {
		if (event instanceof ApplicationPreparedEvent prepared) {
			install(prepared.getApplicationContext());
		}
		else if (event instanceof ApplicationStartedEvent started) {
			onStarted(started.getApplicationContext());
		}
	}

	private void onStarted(ConfigurableApplicationContext context) {
		ApplicationProcess process = find(context).orElse(null);
		if (process != null && context.containsLocalBean(GracefulAutoConfiguration.SHUTDOWN_BEAN_NAME)) {
			process.started();
		}
		else if (process != null) {
			// The auto-configuration is excluded, or was switched off by a late property
			// source.
			release(process);
		}
	}

	private void install(ConfigurableApplicationContext context) {
		Environment environment = context.getEnvironment();
		if (!Launch.ownsJvm() || !OnEnabledCondition.isEnabled(environment, OnEnabledCondition.STARTER)
				|| !environment.getProperty("spring.main.register-shutdown-hook", Boolean.class, true)) {
			return;
		}
		ApplicationProcess process;
		try {
			process = create(context, environment);
		}
		catch (BindException | InvalidPlanException ex) {
			// A later property source may mend this, and if not the auto-configuration
			// reports it.
			process = create(context, new AbstractEnvironment() {
			});
		}
		context.getBeanFactory().registerSingleton(BEAN_NAME, process);
		if (context.getBeanFactory() instanceof DefaultSingletonBeanRegistry registry) {
			// For a refresh that fails before the auto-configuration has made anything.
			ApplicationProcess installed = process;
			registry.registerDisposableBean(BEAN_NAME, () -> release(installed));
		}
	}

	private ApplicationProcess create(ConfigurableApplicationContext context, Environment environment) {
		GracefulSettings settings = new GracefulSettings(environment);
		ProcessSettings processSettings = settings.process();
		ApplicationProcess process = new ApplicationProcess(new ContextShutdown(context, settings.budget()),
				processSettings);
		process.configure(processSettings);
		return process;
	}

	private static void release(ApplicationProcess process) {
		process.shutdown().giveUpOnStartUp();
		process.destroyed();
	}

	public static Optional<ApplicationProcess> find(ConfigurableApplicationContext context) {
		return Optional.ofNullable((ApplicationProcess) context.getBeanFactory().getSingleton(BEAN_NAME));
	}

	@Override
	public boolean supportsAsyncExecution() {
		return false;
	}

}
