/** Spark's conf, versions, volumes and pods, read as Spark reads them. */
@NullMarked
package io.shuffleguard.spark;

import org.jspecify.annotations.NullMarked;
