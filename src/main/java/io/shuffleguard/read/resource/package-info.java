/** A Kubernetes object becomes a workload. */
@NullMarked
package io.shuffleguard.read.resource;

import org.jspecify.annotations.NullMarked;
