/** The stage that merges the results of the policies into one list of resources for each scope. */
@NullMarked
package dev.netmoor.policies.merge;

import org.jspecify.annotations.NullMarked;
