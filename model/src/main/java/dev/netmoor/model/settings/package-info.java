/** The parsed forms of what users ask for: container settings, the policy file and live changes. */
@NullMarked
package dev.netmoor.model.settings;

import org.jspecify.annotations.NullMarked;
