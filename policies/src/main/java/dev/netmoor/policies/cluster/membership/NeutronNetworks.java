package dev.netmoor.policies.cluster.membership;

import static java.util.Objects.requireNonNull;

import dev.netmoor.model.docker.DriverConfig;
import dev.netmoor.model.docker.Network;
import dev.netmoor.model.docker.NeutronState;
import dev.netmoor.model.problem.Problem;
import dev.netmoor.model.problem.ProblemCode;
import dev.netmoor.model.problem.Provenance;
import dev.netmoor.model.settings.PolicyFile;
import java.util.Optional;
import java.util.function.Consumer;

/** Completes a declared network with what Neutron has reported of it. */
final class NeutronNetworks {
    private NeutronNetworks() {}

    /** Returns nothing until Neutron has reported the network. */
    static Optional<PolicyFile.DeclaredNetwork> completed(
            PolicyFile.DeclaredNetwork declared, NeutronState neutron, Consumer<Problem> problems) {
        Network stated = declared.network();
        Optional<NeutronState.NeutronNetwork> known = neutron.behind(stated);
        if (known.isEmpty()) {
            problems.accept(Provenance.ofDeclared(declared)
                    .notice(
                            ProblemCode.NETWORK_PENDING,
                            "the network " + stated.name() + " is made once the daemon has read it from Neutron",
                            "if that lasts, see netmoor status"));
        }
        DriverConfig config = requireNonNull(stated.driverConfig());
        return known.map(found -> new PolicyFile.DeclaredNetwork(
                new Network(
                        stated.id(),
                        stated.name(),
                        stated.driver(),
                        null,
                        stated.internal() || found.subnets().stream().anyMatch(subnet -> subnet.gateway() == null),
                        true,
                        stated.masqueraded(),
                        found.subnets().stream()
                                .map(subnet -> new Network.Subnet(subnet.block(), subnet.gatewayOrFirst()))
                                .toList(),
                        config.withMtu(config.mtu() == 0 ? found.mtu() : Math.min(config.mtu(), found.mtu()))),
                false,
                declared.place()));
    }
}
