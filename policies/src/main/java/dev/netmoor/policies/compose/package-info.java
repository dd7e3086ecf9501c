/** Reads the networking-related parts of Compose files as Docker Compose does. Callers supply the bytes. */
@NullMarked
package dev.netmoor.policies.compose;

import org.jspecify.annotations.NullMarked;
