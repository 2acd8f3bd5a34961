/**
 * Wires the starter into an application. Each feature has a package below this one. The
 * auto-configurations that are here were released under these names, which applications
 * use in {@code exclude}. The classes are otherwise not API.
 */
@NullMarked
package dev.graceful.autoconfigure;

import org.jspecify.annotations.NullMarked;
