/**
 * Stops Spring Integration's inbound adapters, and runs its queues dry. Not API.
 */
@NullMarked
package dev.graceful.source.integration;

import org.jspecify.annotations.NullMarked;
