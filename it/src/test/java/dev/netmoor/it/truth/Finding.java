package dev.netmoor.it.truth;

import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** A probe whose result violates an expectation. */
record Finding(String rule, ProbeOutcome trial, String detail) {
    /** Returns the services that are involved in this violation. */
    Set<String> services(GeneratedHost setup) {
        var path = trial.verdict().path("path").asText();
        var met = Stream.concat(
                        Stream.of(trial.probe().from()),
                        trial.arrivals().stream().map(ProbeOutcome.Arrival::at))
                .flatMap(namespace -> namespace.services().stream());
        var named = setup.services().stream()
                .filter(service -> path.contains(service.name() + " (") || detail.contains(service.name() + ":"));
        return Stream.concat(met, named).map(GeneratedService::name).collect(Collectors.toSet());
    }

    @Override
    public String toString() {
        return rule + ": " + trial + ". " + detail;
    }
}
