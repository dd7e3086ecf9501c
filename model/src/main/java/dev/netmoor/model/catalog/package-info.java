/** Lookups over all of the model's types, for reading and writing documents. */
@NullMarked
package dev.netmoor.model.catalog;

import org.jspecify.annotations.NullMarked;
