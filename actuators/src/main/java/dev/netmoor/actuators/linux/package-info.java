/** System calls, descriptors and network namespaces for x86-64 and arm64. Error numbers become exceptions here. */
@NullMarked
package dev.netmoor.actuators.linux;

import org.jspecify.annotations.NullMarked;
