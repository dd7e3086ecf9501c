/** Decides the answers to dockerd's calls to netmoor's network and IPAM driver. */
@NullMarked
package dev.netmoor.policies.driver;

import org.jspecify.annotations.NullMarked;
