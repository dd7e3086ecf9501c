/** The observed state, and the pure diff that compares it with the desired state and returns an ordered plan. */
@NullMarked
package dev.netmoor.model.plan;

import org.jspecify.annotations.NullMarked;
