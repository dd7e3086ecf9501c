package dev.netmoor.actuators.nftables;

import static com.google.common.base.Preconditions.checkArgument;
import static java.util.Objects.requireNonNull;

import dev.netmoor.model.net.Binding;
import dev.netmoor.model.net.Cidr;
import dev.netmoor.model.net.Family;
import dev.netmoor.model.net.IpAddress;
import dev.netmoor.model.net.Ports;
import dev.netmoor.model.resource.Resource;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** The codecs of all resources that are set elements. A new one needs a codec, and sets and rules in a .nft file. */
final class Codecs {
    private static final Map<Class<?>, Codec<?>> BY_TYPE = Stream.of(
                    NatCodecs.ALL,
                    IsolationCodecs.ALL,
                    FirewallCodecs.ALL,
                    ServiceCodecs.ALL,
                    ClusterCodecs.ALL,
                    RouteCodecs.ALL)
            .flatMap(List::stream)
            .collect(Collectors.toUnmodifiableMap(Codec::type, codec -> codec));

    private Codecs() {}

    static Codec<?> of(Resource resource) {
        Codec<?> codec = BY_TYPE.get(resource.getClass());
        checkArgument(codec != null, "%s is not an nftables element", resource);
        return requireNonNull(codec);
    }

    /** The table is not needed, because set names are unique across netmoor's tables. */
    static Optional<Codec<?>> ofSet(String set) {
        return BY_TYPE.values().stream()
                .filter(codec -> codec.sets().matcher(set).matches())
                .findFirst();
    }

    static String portsOrRanges(Ports ports) {
        return ports.range().size() == 1 ? "ports" : "ranges";
    }

    static String version(IpAddress address) {
        return address.family() == Family.IPV4 ? "4" : "6";
    }

    static Cidr blockOf(Binding binding) {
        IpAddress address = binding.address();
        return address.isAny() ? Cidr.everything(address.family()) : Cidr.of(address);
    }

    static Binding bindingAt(Element element, int index) {
        return new Binding(element.block(index).network(), element.ports());
    }
}
