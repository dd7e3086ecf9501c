/** Parses the policy file. */
@NullMarked
package dev.netmoor.policies.parse.policyfile;

import org.jspecify.annotations.NullMarked;
