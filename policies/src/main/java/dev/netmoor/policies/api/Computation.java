package dev.netmoor.policies.api;

/**
 * A pure computation together with all of its input. Each implementation is a record, so it can read nothing but its
 * components, and the record itself is the key under which {@link PolicyCache} keeps the result.
 */
public interface Computation<R> {
    R compute();
}
