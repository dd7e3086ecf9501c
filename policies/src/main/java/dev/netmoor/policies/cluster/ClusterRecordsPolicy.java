package dev.netmoor.policies.cluster;

import com.google.common.collect.Maps;
import dev.netmoor.model.cluster.ClusterRecord;
import dev.netmoor.model.docker.Container;
import dev.netmoor.model.docker.Endpoint;
import dev.netmoor.model.docker.Network;
import dev.netmoor.model.inventory.Lease;
import dev.netmoor.policies.api.Policy;
import dev.netmoor.policies.api.PolicyOutput;
import dev.netmoor.policies.api.Selection;
import dev.netmoor.policies.cluster.membership.AddressClaims;
import dev.netmoor.policies.cluster.membership.Membership;
import dev.netmoor.policies.cluster.membership.SharedContainers;
import dev.netmoor.policies.topology.ResolvedContainer;
import dev.netmoor.policies.topology.Topology;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.Stream;

/** Tells the other hosts, through etcd, about this host's containers on shared networks and the addresses that can move. */
public record ClusterRecordsPolicy(Topology topology, List<Lease> attachmentLeases) implements Policy {
    public static void select(Topology topology, List<Lease> attachmentLeases, Selection selection) {
        if (topology.membership().isPresent()) {
            selection.addForHost(new ClusterRecordsPolicy(topology, attachmentLeases));
        }
    }

    @Override
    public void evaluate(PolicyOutput output) {
        Membership membership = topology.membership().orElseThrow();
        Map<String, Network> shared = Maps.uniqueIndex(
                topology.inventory().docker().networks().stream()
                        .filter(network -> network.span() != null && membership.ownsBlocksOf(network))
                        .toList(),
                Network::id);
        for (ResolvedContainer container : topology.localContainers()) {
            Container docker = container.docker();
            List<Endpoint> endpoints = docker.endpoints().stream()
                    .flatMap(endpoint -> Stream.ofNullable(shared.get(endpoint.networkId()))
                            .map(network ->
                                    SharedContainers.remoteEndpoint(endpoint, network.name(), membership.name())))
                    .toList();
            if (!endpoints.isEmpty()) {
                output.addClusterRecord(new ClusterRecord.RemoteContainer(
                        membership.name(),
                        SharedContainers.describe(
                                docker, docker.name(), container.sharedVariables(), endpoints, docker.health()),
                        container.service().orElse("")));
            }
        }
        List<String> unreachable = Objects.requireNonNullElseGet(
                membership.cluster().findings().unreachable(), () -> membership.unreachableFrom(membership.name()));
        if (!unreachable.isEmpty()) {
            output.addClusterRecord(new ClusterRecord.Unreachable(membership.name(), unreachable));
        }
        new AddressClaims(membership, topology.inventory())
                .of(attachmentLeases, output::report)
                .forEach(output::addClusterRecord);
    }
}
