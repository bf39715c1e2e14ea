/** The changes that injections ask for. Each kind knows how it is written and how it is undone. */
@NullMarked
package io.shuffleguard.edit;

import org.jspecify.annotations.NullMarked;
