/** Problems, their codes, and the provenance that names the setting behind a resource or a problem. */
@NullMarked
package dev.netmoor.model.problem;

import org.jspecify.annotations.NullMarked;
