/** User-facing text: the exception for bad input, and escaping of what users wrote. */
@NullMarked
package dev.netmoor.model.text;

import org.jspecify.annotations.NullMarked;
