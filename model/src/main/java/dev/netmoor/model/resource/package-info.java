/** The resources that netmoor manages in the kernel and in files, and the scopes that hold them. */
@NullMarked
package dev.netmoor.model.resource;

import org.jspecify.annotations.NullMarked;
