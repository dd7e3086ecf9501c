package dev.netmoor.policies.explain;

import dev.netmoor.model.docker.DriverConfig;
import dev.netmoor.model.net.Traffic;
import dev.netmoor.model.problem.Provenance;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The decisions that a connection meets on one {@link TracedHost}, in order, up to the first that blocks it.
 *
 * @param path the addresses between which the connection is really made
 */
record Trace(String path, List<Decision> decisions, TraceResult.@Nullable OtherNode otherNode) {
    Trace(String path, List<Decision> decisions) {
        this(path, decisions, null);
    }

    static Trace of(TraceEnd client, TraceEnd server, Traffic traffic, List<Decision> known) {
        List<Decision> decisions = new ArrayList<>(known);
        if (Stream.of(client.endpoint(), server.endpoint())
                .anyMatch(end -> end != null && end.network().is(DriverConfig.Type.NEUTRON))) {
            decisions.add(new Decision(true, Provenance.NEUTRON, "its security groups decide"));
        }
        int passed = (int) decisions.stream().takeWhile(Decision::allows).count();
        return new Trace(
                client + " -> " + server + (traffic.asPorts().isPresent() ? " port " : " ") + traffic,
                List.copyOf(decisions.subList(0, Math.min(passed + 1, decisions.size()))),
                passed == decisions.size() ? OtherNodes.ofServer(client, server, traffic) : null);
    }

    Trace startingOn(TraceResult.@Nullable OtherNode clientsNode) {
        return clientsNode == null ? this : new Trace(path, decisions, clientsNode);
    }

    TraceResult toResult(List<TraceResult.Gap> gaps) {
        return new TraceResult(
                decisions.stream().allMatch(Decision::allows),
                path,
                gaps,
                decisions.stream().map(Decision::toReason).toList(),
                otherNode);
    }
}
