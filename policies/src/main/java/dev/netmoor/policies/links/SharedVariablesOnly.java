package dev.netmoor.policies.links;

import dev.netmoor.model.docker.Container;
import dev.netmoor.model.settings.Settings;
import dev.netmoor.policies.api.Computation;
import dev.netmoor.policies.topology.ResolvedContainer;

/** Drops the environment variables that a container does not share, so that netmoor never stores them. */
public record SharedVariablesOnly(Container container, Settings settings) implements Computation<Container> {
    @Override
    public Container compute() {
        return container.withEnvironment(new ResolvedContainer(container, settings).sharedVariables());
    }
}
