/** Resources for links: hosts entries, link variables, localhost redirects and isolation exceptions. */
@NullMarked
package dev.netmoor.model.resource.links;

import org.jspecify.annotations.NullMarked;
