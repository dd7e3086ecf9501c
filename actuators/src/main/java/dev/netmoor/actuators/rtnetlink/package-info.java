/** Reads, writes and watches devices, their options, addresses, routes and neighbors over rtnetlink. */
@NullMarked
package dev.netmoor.actuators.rtnetlink;

import org.jspecify.annotations.NullMarked;
