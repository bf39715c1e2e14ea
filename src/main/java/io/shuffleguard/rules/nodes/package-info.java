/** Where executors run, and how they end. */
@NullMarked
package io.shuffleguard.rules.nodes;

import org.jspecify.annotations.NullMarked;
