/** Docker's containers and networks, and what dockerd has told netmoor's driver. */
@NullMarked
package dev.netmoor.model.docker;

import org.jspecify.annotations.NullMarked;
