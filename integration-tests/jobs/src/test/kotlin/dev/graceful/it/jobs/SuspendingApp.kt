package dev.graceful.it.jobs

import dev.graceful.GracefulCleanup
import dev.graceful.ShutdownContext
import dev.graceful.autoconfigure.GracefulAutoConfiguration
import java.io.IOException
import kotlinx.coroutines.awaitCancellation
import kotlinx.coroutines.delay
import org.aopalliance.intercept.MethodInterceptor
import org.springframework.aop.framework.ProxyFactory
import org.springframework.boot.SpringApplication
import org.springframework.boot.autoconfigure.ImportAutoConfiguration
import org.springframework.boot.autoconfigure.availability.ApplicationAvailabilityAutoConfiguration
import org.springframework.context.annotation.Bean

/** Has a plain bean and a proxied one, each with cleanups that suspend. */
@ImportAutoConfiguration(ApplicationAvailabilityAutoConfiguration::class, GracefulAutoConfiguration::class)
class SuspendingApp {

	@Bean
	fun plain() = Cleanups("plain")

	@Bean
	fun proxied(): Cleanups {
		val factory = ProxyFactory(Cleanups("proxied"))
		factory.isProxyTargetClass = true
		factory.addAdvice(MethodInterceptor {
			println("advised ${it.method.name}")
			it.proceed()
		})
		return factory.proxy as Cleanups
	}

	open class Cleanups(private val name: String) {

		@GracefulCleanup
		open suspend fun bare() {
			delay(100)
			println("$name.bare ended on ${Thread.currentThread().name}")
		}

		@GracefulCleanup
		private suspend fun informed(context: ShutdownContext) {
			delay(100)
			println("$name.informed ended for ${context.reason}")
		}

		@GracefulCleanup
		open suspend fun immediate(): Int = 1

		@GracefulCleanup
		open suspend fun failing() {
			delay(1)
			throw IOException("after suspending")
		}

		@GracefulCleanup(timeout = "2s")
		open suspend fun endless() {
			try {
				awaitCancellation()
			}
			finally {
				println("$name.endless cancelled")
			}
		}

	}

	companion object {

		@JvmStatic
		fun main(args: Array<String>) {
			SpringApplication.run(SuspendingApp::class.java, *args)
		}

	}

}
