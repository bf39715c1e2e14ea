/** The Quarkus application around admission: HTTPS, health, gauges and warm-up. */
@NullMarked
package io.shuffleguard.server;

import org.jspecify.annotations.NullMarked;
