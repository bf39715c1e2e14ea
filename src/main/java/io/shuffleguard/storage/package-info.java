/** Kinds of storage, node sizes, and the facts about a cluster that the judge may ask for. */
@NullMarked
package io.shuffleguard.storage;

import org.jspecify.annotations.NullMarked;
