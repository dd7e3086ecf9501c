package dev.netmoor.policies.api;

import dev.netmoor.policies.topology.ResolvedContainer;
import java.util.List;
import java.util.function.Function;

/** Receives the instances of one policy: one for each container, network or node that the policy applies to. */
public interface Selection {
    /** Adds the instance for a network, a node or a service. The name must be unique within this selection. */
    void add(String name, Policy policy);

    default void addForHost(Policy policy) {
        add("", policy);
    }

    /** Adds an instance for each container. An exception for one container does not affect the others. */
    void addForEach(List<ResolvedContainer> containers, Function<ResolvedContainer, Policy> policy);
}
