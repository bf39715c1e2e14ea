/** Turns an object or a file into a workload. What is missing or oddly typed is taken as unset. */
@NullMarked
package io.shuffleguard.read;

import org.jspecify.annotations.NullMarked;
