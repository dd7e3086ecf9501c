/** {@code templates}: files on the host that follow the containers. */
@NullMarked
package dev.netmoor.policies.templates;

import org.jspecify.annotations.NullMarked;
