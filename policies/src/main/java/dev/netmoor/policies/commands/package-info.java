/** Commands that change a running container's settings. */
@NullMarked
package dev.netmoor.policies.commands;

import org.jspecify.annotations.NullMarked;
