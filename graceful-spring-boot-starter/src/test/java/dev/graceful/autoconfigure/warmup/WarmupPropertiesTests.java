package dev.graceful.autoconfigure.warmup;

import java.nio.charset.StandardCharsets;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

import org.springframework.boot.autoconfigure.AutoConfigurations;
import org.springframework.boot.autoconfigure.ssl.SslAutoConfiguration;
import org.springframework.boot.test.context.runner.ApplicationContextRunner;
import org.springframework.core.env.SystemEnvironmentPropertySource;
import org.springframework.core.io.DefaultResourceLoader;
import org.springframework.mock.env.MockEnvironment;

import dev.graceful.autoconfigure.GracefulAutoConfiguration;
import dev.graceful.autoconfigure.settings.GracefulSettings;
import dev.graceful.warmup.http.WarmupRequest;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalStateException;

/**
 * The requests that the properties stand for, and the mistakes that stop the start.
 */
class WarmupPropertiesTests {

	private final ApplicationContextRunner runner = new ApplicationContextRunner()
		.withConfiguration(AutoConfigurations.of(GracefulAutoConfiguration.class));

	@ParameterizedTest
	@CsvSource(delimiter = '|', quoteCharacter = '"',
			textBlock = """
					paths=/a,http://localhost:8080/b                         | paths[1]' is a URL
					paths=HTTPS://example.invalid                            | paths[0]' is a URL
					paths=//example.invalid/a                                | paths[0]' is a URL
					paths=localhost:8080/a                                   | paths[0]' is a URL
					paths=127.0.0.1:8080/a                                   | paths[0]' is a URL
					paths=GET http://localhost/a                             | paths[0]' is a URL
					paths=POST /a                                            | paths[0]' names a method other than GET
					paths=/orders/{id}                                       | paths[0]' is a pattern
					paths=/${absent}                                         | paths[0]' is a pattern or has a placeholder
					path=/a                                                  | path' is not a property of the starter. Did you mean 'graceful.warmup.paths'?
					timeout=0                                                | timeout' is 0ms
					paths=/a;ssl-bundle=absent                               | ssl-bundle' names 'absent'
					requests[0].method=POST                                  | requests[0].path' is missing
					requests[0].path=POST /a                                 | requests[0].path' begins with a method
					requests[0].path=/a;requests[0].method=PSOT              | requests[0].method' is 'PSOT'
					requests[0].path=/a;requests[0].status=20                | requests[0].status' is 20
					requests[0].path=/a;requests[0].body=classpath:none.json | requests[0].body' names classpath:none.json
					requests[0].path=/a;requests[0].body.item=tea            | requests[0].body.item' is not a property
					requests[0].path=/a;requests[0].header.Accept=x          | requests[0].header.accept' is not a property
					requests.path=/a                                         | requests.path' is not a property
					requests[0].path=/a;requests[0].headers.Content-Length=1 | requests[0].headers.Content-Length' is a header that
					requests[0].path=/a;requests[0].headers[A B]=1           | requests[0].headers.A B' is no valid header
					""")
	void mistakeStopsTheStartAndNamesTheProperty(String properties, String message) {
		this.runner.withConfiguration(AutoConfigurations.of(SslAutoConfiguration.class))
			.withPropertyValues(Stream.of(properties.split(";")).map("graceful.warmup."::concat).toArray(String[]::new))
			.run((context) -> assertThat(context).getFailure().hasStackTraceContaining("'graceful.warmup." + message));
	}

	@Test
	void lineBreakCannotAddToARequest() {
		assertThatIllegalStateException().isThrownBy(() -> WarmupRequest.target("p", "/a HTTP/1.1\r\nHost: b"));
		assertThatIllegalStateException().isThrownBy(() -> WarmupRequest.headers("p", Map.of("A", "secret\r\nB: c")))
			.withMessageNotContaining("secret");
	}

	@ParameterizedTest
	@CsvSource(delimiter = '|', textBlock = """
			orders               | /orders
			get  /orders?page=1  | /orders?page=1
			/caf%C3%A9/é a#top   | /caf%C3%A9/%C3%A9%20a
			/a?rate=5%&q={"b":1} | /a?rate=5%25&q=%7B%22b%22:1%7D
			/a?to=http://b/c     | /a?to=http://b/c
			""")
	void pathIsTakenAsPeopleTypeIt(String path, String target) {
		assertThat(requests(Map.of("GRACEFUL_WARMUP_PATHS", path + " , "))).singleElement()
			.satisfies((request) -> assertThat(request.method() + " " + request.target()).isEqualTo("GET " + target));
	}

	@Test
	void requestCanComeFromEnvironmentVariables() {
		WarmupRequest request = requests(Map.of("GRACEFUL_WARMUP_REQUESTS_0_PATH", "/a",
				"GRACEFUL_WARMUP_REQUESTS_0_HEADERS_X_API_KEY", "k", "GRACEFUL_WARMUP_REQUESTS_0_BODY",
				"classpath:report-version-1.json", "GRACEFUL_WARMUP_HOLD_SOURCES", "true"))
			.get(0);
		assertThat(request.method()).isEqualTo("POST");
		assertThat(request.headers()).containsEntry("X-Api-Key", "k");
		assertThat(request.body()).asString(StandardCharsets.UTF_8).contains("\"outcome\"");
	}

	@Test
	void listThatAProfileReplacesIsNoMistake() {
		assertThat(requests(Map.of("GRACEFUL_WARMUP_REQUESTS_0_PATH", "/new"), "graceful.warmup.requests[0].path",
				"graceful.warmup.requests[1].headers.A"))
			.extracting(WarmupRequest::target)
			.containsExactly("/new");
	}

	private List<WarmupRequest> requests(Map<String, Object> variables, String... overridden) {
		MockEnvironment environment = new MockEnvironment();
		Stream.of(overridden).forEach((name) -> environment.setProperty(name, "/old"));
		environment.getPropertySources().addFirst(new SystemEnvironmentPropertySource("systemEnvironment", variables));
		GracefulSettings settings = new GracefulSettings(environment);
		assertThat(settings.checkNames()).isEmpty();
		return WarmupRequests.of(settings.properties().getWarmup(), new DefaultResourceLoader());
	}

}
