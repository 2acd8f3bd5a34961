package dev.graceful.it.parity;

import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

import dev.graceful.testing.Difference;

/**
 * Responses on Undertow, where the starter's filter stands in for an adapter.
 */
@Tag("slow")
class UndertowParityTests {

	@Test
	void mvcAndPlainServlets() throws Exception {
		String types = """
				Response[status=200, headers={Connection=keep-alive, Content-Length=132, \
				Content-Type=text/event-stream;charset=UTF-8}, body=data: java.io.CharConversionException

				data: dev.graceful.web.servlet.EventOutputStream dev.graceful.web.servlet.DrainingResponse
				\r
				]""";
		WebParityTests.assertShop(WebParityTests.visitServlets(Library.UNDERTOW)
			.except(Difference.STAND_INS, "GET /servlet/print []", types));
	}

}
