/**
 * Sends the warm-up's requests to this process, and recognises them there. Not API.
 */
@NullMarked
package dev.graceful.warmup.http;

import org.jspecify.annotations.NullMarked;
