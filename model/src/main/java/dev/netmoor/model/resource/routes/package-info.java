/** Routes, neighbors, and the elements with which the host enforces a container's routes. */
@NullMarked
package dev.netmoor.model.resource.routes;

import org.jspecify.annotations.NullMarked;
