/**
 * Facts from watches or from manifests, and the few calls that Shuffleguard makes to the API
 * server.
 */
@NullMarked
package io.shuffleguard.cluster;

import org.jspecify.annotations.NullMarked;
