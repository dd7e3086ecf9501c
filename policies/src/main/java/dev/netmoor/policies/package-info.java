/** The pipeline that turns an inventory into the desired state. Each feature has a package of its own below this one. */
@NullMarked
package dev.netmoor.policies;

import org.jspecify.annotations.NullMarked;
