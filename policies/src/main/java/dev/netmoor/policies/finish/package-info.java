/** The stage after the policies, which adds what their resources need: tables, rule groups and readiness files. */
@NullMarked
package dev.netmoor.policies.finish;

import org.jspecify.annotations.NullMarked;
