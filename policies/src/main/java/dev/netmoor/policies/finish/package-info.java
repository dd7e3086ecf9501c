/** The last stage, which adds what the merged resources need: tables, rule groups and readiness files. */
@NullMarked
package dev.netmoor.policies.finish;

import org.jspecify.annotations.NullMarked;
