package dev.netmoor.policies.merge;

import org.jspecify.annotations.Nullable;

/**
 * One instance of a policy. The order of owners is the precedence of their resources: first by the position of the
 * policy in the pipeline's list, and then by the name of the container, network or node.
 */
public record Owner(int rank, String name) implements Comparable<Owner> {
    @Override
    public int compareTo(Owner other) {
        return rank != other.rank ? Integer.compare(rank, other.rank) : name.compareTo(other.name);
    }

    /** Each pass looks every owner up several times, and the generated methods are slow without the C2 compiler. */
    @Override
    public int hashCode() {
        return 31 * name.hashCode() + rank;
    }

    @Override
    public boolean equals(@Nullable Object other) {
        return other instanceof Owner owner && rank == owner.rank && name.equals(owner.name);
    }
}
