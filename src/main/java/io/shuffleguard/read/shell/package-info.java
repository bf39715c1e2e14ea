/** A shell script becomes commands and words. Nothing is run. */
@NullMarked
package io.shuffleguard.read.shell;

import org.jspecify.annotations.NullMarked;
