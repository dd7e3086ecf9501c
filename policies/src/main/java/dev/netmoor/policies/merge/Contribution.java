package dev.netmoor.policies.merge;

import dev.netmoor.policies.api.PolicyResult;

/** The result of one instance of a policy. */
public record Contribution(Owner owner, PolicyResult result) {}
