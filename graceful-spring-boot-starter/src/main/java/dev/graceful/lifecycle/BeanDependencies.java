package dev.graceful.lifecycle;

import java.util.ArrayDeque;
import java.util.Deque;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;

import org.springframework.beans.factory.BeanFactoryUtils;
import org.springframework.beans.factory.config.ConfigurableBeanFactory;

/**
 * Who injects whom.
 */
public final class BeanDependencies {

	private BeanDependencies() {
	}

	/**
	 * Return the beans that a bean depends on, directly or through other beans.
	 */
	public static Set<String> of(String beanName, ConfigurableBeanFactory beanFactory) {
		Set<String> found = new LinkedHashSet<>();
		Deque<String> open = new ArrayDeque<>(List.of(beanName));
		while (!open.isEmpty()) {
			for (String dependency : beanFactory.getDependenciesForBean(open.remove())) {
				String name = BeanFactoryUtils.transformedBeanName(dependency);
				if (found.add(name)) {
					open.add(name);
				}
			}
		}
		return found;
	}

}
