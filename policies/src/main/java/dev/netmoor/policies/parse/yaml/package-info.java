/** Reads text and YAML within limits of size and nesting, and keeps the line of each value. */
@NullMarked
package dev.netmoor.policies.parse.yaml;

import org.jspecify.annotations.NullMarked;
