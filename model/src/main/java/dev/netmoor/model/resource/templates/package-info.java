/** Files on the host that are rendered from templates. */
@NullMarked
package dev.netmoor.model.resource.templates;

import org.jspecify.annotations.NullMarked;
