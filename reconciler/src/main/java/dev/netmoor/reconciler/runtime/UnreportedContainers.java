package dev.netmoor.reconciler.runtime;

import com.google.common.util.concurrent.RateLimiter;
import dev.netmoor.actuators.error.ActuatorException;
import dev.netmoor.model.docker.Container;
import dev.netmoor.model.docker.DockerState;
import dev.netmoor.model.docker.HeldContainer;
import dev.netmoor.model.docker.Network;
import dev.netmoor.model.resource.Sandbox;
import dev.netmoor.reconciler.loop.Report;
import dev.netmoor.reconciler.source.docker.ContainerDescriber;
import dev.netmoor.reconciler.source.docker.ContainerFiles;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;

/** Describes the containers that have a process, and that dockerd cannot report yet. Thread-safe. */
final class UnreportedContainers {
    private static final double SEARCHES_EACH_SECOND = 4;

    private final RateLimiter searches = RateLimiter.create(SEARCHES_EACH_SECOND);

    /** Throws {@link ActuatorException} if the process or its addresses cannot be found. */
    static HeldContainer describe(
            ContainerFiles files, int pid, Map<String, String> inherited, List<Network> networks, Report report) {
        Container running = ContainerDescriber.describe(
                files, pid, inherited, networks, report.storedInputs().driverState());
        return new HeldContainer(running, running.networkMode() == Container.NetworkMode.OWN ? networks : List.of());
    }

    /**
     * Finds the containers that dockerd has started without the runtime, and cannot report until it serves its API. Many
     * containers can be waiting for them, so most calls do not search, and return nothing.
     */
    List<HeldContainer> unreportedBeside(ContainerFiles waiting, Report report) {
        if (!searches.tryAcquire()) {
            return List.of();
        }
        DockerState known = report.inventory().docker();
        Set<Integer> pids = known.sandboxes().stream().map(Sandbox::pid).collect(Collectors.toSet());
        List<HeldContainer> found = new ArrayList<>();
        for (ContainerFiles files : waiting.ofAllContainers()) {
            try {
                if (files.pid() > 0 && !pids.contains(files.pid())) {
                    files.networksAmong(known.networks())
                            .map(networks ->
                                    describe(files, files.pid(), files.inheritedLabels(known), networks, report))
                            .ifPresent(found::add);
                }
            } catch (ActuatorException ended) {
                // The files keep the process of the last run until dockerd starts the container again.
            }
        }
        return found;
    }
}
