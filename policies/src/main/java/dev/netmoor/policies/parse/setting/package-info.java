/** Parses the items of settings, in labels and elsewhere. */
@NullMarked
package dev.netmoor.policies.parse.setting;

import org.jspecify.annotations.NullMarked;
