package dev.netmoor.policies.merge;

import dev.netmoor.policies.api.PolicyResult;
import org.jspecify.annotations.Nullable;

/**
 * The result of one instance of a policy. Results are compared by reference: the cache returns the same instance for an
 * unchanged one, and equal resources can still be written differently, as a rendered file can.
 */
public record Contribution(Owner owner, PolicyResult result) {
    @Override
    @SuppressWarnings("ReferenceEquality")
    public boolean equals(@Nullable Object other) {
        return other instanceof Contribution contribution
                && result == contribution.result
                && owner.equals(contribution.owner);
    }

    @Override
    public int hashCode() {
        return owner.hashCode();
    }
}
