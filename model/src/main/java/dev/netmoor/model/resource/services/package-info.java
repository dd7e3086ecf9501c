/** Resources for virtual IPs and load balancing. */
@NullMarked
package dev.netmoor.model.resource.services;

import org.jspecify.annotations.NullMarked;
