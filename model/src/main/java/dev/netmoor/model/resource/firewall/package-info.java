/** Resources for {@code allow} and {@code egress}, anti-spoofing, and the fallback that cuts a container off. */
@NullMarked
package dev.netmoor.model.resource.firewall;

import org.jspecify.annotations.NullMarked;
