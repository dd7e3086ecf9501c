package dev.netmoor.reconciler.doctor;

import dev.netmoor.model.net.Binding;
import dev.netmoor.model.net.Ports;
import dev.netmoor.model.text.Text;
import dev.netmoor.policies.explain.ExposedPorts;
import dev.netmoor.reconciler.dryrun.HostState;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Lists the published ports that other machines can reach with no {@code allow}. That may be intended, so it is only a notice. */
final class ExposedPortsCheck extends Check {
    private final Probed<HostState> hostState;

    ExposedPortsCheck(Probed<HostState> hostState) {
        super("exposed-ports");
        this.hostState = hostState;
    }

    @Override
    Stream<Finding> faults(Facts facts) {
        HostState host = hostState.get();
        return ExposedPorts.of(host.inventory(), host.evaluate(), host.observed()).entrySet().stream()
                .map(exposed -> notice(
                        "other machines can reach " + Text.printable(exposed.getKey()) + " on "
                                + describe(exposed.getValue()) + ", and no allow is enforced for it",
                        "give it an allow, publish on 127.0.0.1, or set inbound: closed under host.firewall"));
    }

    /** Ports on all addresses are merged into ranges, and named once for both families. */
    private static String describe(List<Binding> bindings) {
        Stream<Ports> everywhere = Ports.merged(bindings.stream()
                        .filter(binding -> binding.address().isAny())
                        .map(Binding::ports)
                        .toList())
                .stream();
        return Stream.concat(
                        everywhere,
                        bindings.stream().filter(binding -> !binding.address().isAny()))
                .map(Object::toString)
                .collect(Collectors.joining(", "));
    }

    @Override
    String okMessage(Facts facts) {
        return "other machines reach no published port without an allow";
    }
}
