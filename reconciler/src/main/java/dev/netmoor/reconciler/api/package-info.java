/** The JSON of the HTTP routes and of {@code --format json}. Users' programs read it, so fields are only ever added. */
@NullMarked
package dev.netmoor.reconciler.api;

import org.jspecify.annotations.NullMarked;
