/**
 * Drains JobRunr servers. Not API.
 */
@NullMarked
package dev.graceful.source.jobrunr;

import org.jspecify.annotations.NullMarked;
