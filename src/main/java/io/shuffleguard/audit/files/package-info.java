/** Audits files and folders. */
@NullMarked
package io.shuffleguard.audit.files;

import org.jspecify.annotations.NullMarked;
