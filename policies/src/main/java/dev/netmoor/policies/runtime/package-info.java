/** The decisions behind netmoor-runtime, which holds a container's start until its settings are in force. */
@NullMarked
package dev.netmoor.policies.runtime;

import org.jspecify.annotations.NullMarked;
