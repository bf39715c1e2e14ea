/** The commands, which wire everything together. */
@NullMarked
package io.shuffleguard.cli;

import org.jspecify.annotations.NullMarked;
