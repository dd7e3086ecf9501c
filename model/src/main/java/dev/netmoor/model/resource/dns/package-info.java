/** Resources for name resolution: resolv.conf, the host's hosts file, and the filter on Docker's resolver. */
@NullMarked
package dev.netmoor.model.resource.dns;

import org.jspecify.annotations.NullMarked;
