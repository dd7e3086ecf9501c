/** The inventory, which is the only input of the policies. */
@NullMarked
package dev.netmoor.model.inventory;

import org.jspecify.annotations.NullMarked;
