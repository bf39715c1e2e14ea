/** YAML, JSON and text as people save them, read into trees that remember their lines. */
@NullMarked
package io.shuffleguard.document;

import org.jspecify.annotations.NullMarked;
