package dev.graceful.sample;

import java.net.URI;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.UUID;

import jakarta.validation.Valid;
import jakarta.validation.constraints.Max;
import jakarta.validation.constraints.Min;
import jakarta.validation.constraints.NotBlank;
import jakarta.validation.constraints.Size;
import org.jspecify.annotations.Nullable;

import org.springframework.http.HttpStatus;
import org.springframework.http.ResponseEntity;
import org.springframework.web.bind.annotation.GetMapping;
import org.springframework.web.bind.annotation.PathVariable;
import org.springframework.web.bind.annotation.PostMapping;
import org.springframework.web.bind.annotation.RequestAttribute;
import org.springframework.web.bind.annotation.RequestBody;
import org.springframework.web.bind.annotation.RestController;
import org.springframework.web.server.ResponseStatusException;

import dev.graceful.GracefulWarmup;

/**
 * Accepts orders and looks them up.
 */
@RestController
final class OrderController {

	private final OrderBuffer buffer;

	private final ConfirmationSender confirmations;

	OrderController(OrderBuffer buffer, ConfirmationSender confirmations) {
		this.buffer = buffer;
		this.confirmations = confirmations;
	}

	/** The 202 is a promise: at this point the order is only in memory. */
	@PostMapping("/orders")
	ResponseEntity<Order> place(@Valid @RequestBody OrderRequest request,
			@RequestAttribute(name = GracefulWarmup.REQUEST_ATTRIBUTE, required = false) boolean warmup) {
		UUID id = (request.id() != null) ? request.id() : UUID.randomUUID();
		Order order = new Order(id, request.item(), request.quantity(), Instant.now().truncatedTo(ChronoUnit.MILLIS));
		if (!warmup) {
			accept(order);
		}
		return ResponseEntity.accepted().location(URI.create("/orders/" + id)).body(order);
	}

	private void accept(Order order) {
		if (!this.buffer.offer(order)) {
			throw new ResponseStatusException(HttpStatus.SERVICE_UNAVAILABLE,
					"Too many orders are waiting to be stored.");
		}
		this.confirmations.send(order);
	}

	@GetMapping("/orders/{id}")
	ResponseEntity<Order> find(@PathVariable UUID id) {
		return ResponseEntity.of(this.buffer.find(id));
	}

	/** A client that chooses the id can send an order again without ordering twice. */
	record OrderRequest(@Nullable UUID id, @NotBlank @Size(max = 100) String item, @Min(1) @Max(1000) int quantity) {
	}

}
