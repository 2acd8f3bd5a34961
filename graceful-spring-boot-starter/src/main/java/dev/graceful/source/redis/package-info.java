/**
 * Drains the listeners of Spring Data Redis. Not API.
 */
@NullMarked
package dev.graceful.source.redis;

import org.jspecify.annotations.NullMarked;
