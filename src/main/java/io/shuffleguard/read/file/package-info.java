/** Finds the jobs in a file, however deep they lie in it. */
@NullMarked
package io.shuffleguard.read.file;

import org.jspecify.annotations.NullMarked;
