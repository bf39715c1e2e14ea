/** Handing a lost executor's claim, and its data, to the next. */
@NullMarked
package io.shuffleguard.rules.reuse;

import org.jspecify.annotations.NullMarked;
