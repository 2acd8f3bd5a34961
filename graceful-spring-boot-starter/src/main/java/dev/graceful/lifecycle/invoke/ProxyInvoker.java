package dev.graceful.lifecycle.invoke;

import java.lang.reflect.Method;
import java.util.List;

import org.jspecify.annotations.Nullable;

import org.springframework.aop.framework.Advised;
import org.springframework.aop.framework.AopProxyUtils;
import org.springframework.aop.framework.ProxyFactory;
import org.springframework.aop.framework.ReflectiveMethodInvocation;
import org.springframework.aop.support.AopUtils;

/**
 * Calls a method of a bean so that its advice applies, even where the bean's proxy does
 * not offer the method: a private or final one, or one that no proxied interface has.
 */
final class ProxyInvoker {

	private ProxyInvoker() {
	}

	static @Nullable Object invoke(Object bean, Method method, Object[] arguments) throws Throwable {
		if (!(bean instanceof Advised)) {
			return AopUtils.invokeJoinpointUsingReflection(bean, method, arguments);
		}
		ProxyFactory layers = new ProxyFactory();
		Object target = bean;
		while (target instanceof Advised advised) {
			Object inner = AopProxyUtils.getSingletonTarget(target);
			if (inner == null) {
				// Only the proxy knows how to find its target.
				Method offered = AopUtils.selectInvocableMethod(method, bean.getClass());
				return AopUtils.invokeJoinpointUsingReflection(bean, offered, arguments);
			}
			layers.addAdvisors(advised.getAdvisors());
			target = inner;
		}
		List<Object> advice = layers.getInterceptorsAndDynamicInterceptionAdvice(method, target.getClass());
		return new ReflectiveMethodInvocation(bean, target, method, arguments, target.getClass(), advice) {
		}.proceed();
	}

}
