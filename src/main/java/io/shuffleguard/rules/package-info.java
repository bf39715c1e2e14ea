/** What Shuffleguard refuses or warns of, one rule a file. */
@NullMarked
package io.shuffleguard.rules;

import org.jspecify.annotations.NullMarked;
