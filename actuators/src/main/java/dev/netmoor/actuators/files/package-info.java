/**
 * Manages files: hosts, resolv.conf, the files in a container's /dev/netmoor, and rendered templates. Anything found in
 * a container may be hostile.
 */
@NullMarked
package dev.netmoor.actuators.files;

import org.jspecify.annotations.NullMarked;
