package dev.netmoor.policies.parse.policyfile;

import com.google.common.primitives.Ints;
import dev.netmoor.model.docker.DriverConfig;
import dev.netmoor.model.docker.Network;
import dev.netmoor.model.net.Cidr;
import dev.netmoor.model.net.Family;
import dev.netmoor.model.net.IpAddress;
import dev.netmoor.model.settings.PolicyFile;
import dev.netmoor.model.text.BadInputException;
import dev.netmoor.model.text.Text;
import dev.netmoor.policies.parse.setting.AddressGrammar;
import dev.netmoor.policies.parse.setting.Names;
import dev.netmoor.policies.parse.setting.NetworkOptions;
import dev.netmoor.policies.parse.setting.Tokens;
import dev.netmoor.policies.parse.yaml.ParseErrors;
import dev.netmoor.policies.parse.yaml.Yaml;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;

/** Reads the sections {@code networks} and {@code pools}. */
record NetworksReader(ParseErrors errors) {
    static final Section NETWORK = new Section(
            "a network",
            Stream.concat(Stream.of("subnets", "gateway", "ipv6", "internal"), NetworkOptions.KEYS.stream())
                    .toList());
    static final Section POOL = new Section("a pool", List.of("base", "size"));

    private static final Set<String> DOCKERS_OWN = Set.of("bridge", "host", "none", "default");

    List<PolicyFile.DeclaredNetwork> networks(Yaml value) {
        List<PolicyFile.DeclaredNetwork> all = new ArrayList<>();
        errors.mapping(value, "networks")
                .entries()
                .forEach((key, entry) -> errors.attempt(
                                entry.place(), () -> network(Names.hostName(Tokens.tidied(key)), entry, all))
                        .ifPresent(all::add));
        return all;
    }

    List<PolicyFile.Pool> pools(Yaml value) {
        return errors.list(value, "pools").stream()
                .map(item -> Fields.of(POOL, item, errors))
                .flatMap(fields -> fields
                        .required("base", "10.200.0.0/16", Cidr::parse)
                        .flatMap(base -> fields.required("size", "24", text -> pool(base, text)))
                        .stream())
                .toList();
    }

    private static PolicyFile.Pool pool(Cidr base, String text) {
        int longest = base.family().bits() - 2;
        return new PolicyFile.Pool(
                base,
                Optional.ofNullable(Ints.tryParse(text.replaceFirst("^/", "")))
                        .filter(size -> size >= base.length() && size <= longest)
                        .orElseThrow(() -> new BadInputException(
                                Text.quoted(text) + " is not a size for subnets of " + base,
                                "write a prefix length from " + base.length() + " to " + longest)));
    }

    private PolicyFile.DeclaredNetwork network(
            String name, Yaml.Entry entry, List<PolicyFile.DeclaredNetwork> earlier) {
        if (DOCKERS_OWN.contains(name)
                || earlier.stream().anyMatch(other -> other.network().name().equals(name))) {
            throw new BadInputException("there is a network named " + name + " already", "choose another name");
        }
        Fields fields = Fields.of(NETWORK, entry.value(), errors);
        NetworkOptions options = new NetworkOptions().set(NetworkOptions.DECLARED, name);
        NetworkOptions.KEYS.stream()
                .filter(fields::has)
                .forEach(key -> errors.attempt(
                        fields.get(key).place(),
                        () -> options.set(key, String.join(",", fields.all(key, text -> text)))));
        List<IpAddress> gateways = fields.all("gateway", text -> AddressGrammar.routable(text, "a gateway"));
        List<Network.Subnet> subnets = fields.all("subnets", Cidr::parse).stream()
                .map(block -> new Network.Subnet(
                        block,
                        gateways.stream()
                                .filter(block::contains)
                                .findFirst()
                                .orElseGet(() -> new Network.Subnet(block, null).gatewayOrFirst())))
                .toList();
        Network network = options.network(Network.UNREGISTERED + name, name, fields.isOn("internal"), subnets);
        gateways.stream()
                .filter(gateway -> network.subnetOf(gateway).isEmpty())
                .forEach(stray -> fields.refuse(
                        "the gateway " + stray + " is in none of its subnets", "state a subnet that holds it"));
        if (network.span() != null
                && (Stream.of("gateway", "ranges", "reserved").anyMatch(fields::has)
                        || (fields.isOn("ipv6") && !network.has(Family.IPV6)))) {
            throw new BadInputException(
                    "each host gets a part of " + name + ", and chooses its addresses in that",
                    "remove gateway, ranges and reserved, and state a subnet for each family");
        }
        if (network.is(DriverConfig.Type.NEUTRON)
                && Stream.of("subnets", "gateway", "ipv6").anyMatch(fields::has)) {
            throw new BadInputException(
                    "the network " + name + " gets its IPv4 subnets from Neutron", "remove subnets, gateway and ipv6");
        }
        NetworkOptions.check(network);
        earlier.stream()
                .map(PolicyFile.DeclaredNetwork::network)
                .forEach(other -> network.blocks().stream()
                        .filter(block -> other.blocks().stream().anyMatch(block::overlaps))
                        .forEach(block -> fields.refuse(
                                "the subnet " + block + " of " + name + " overlaps the network " + other.name(),
                                "choose another")));
        return new PolicyFile.DeclaredNetwork(
                network,
                fields.isOn("ipv6") || network.has(Family.IPV6),
                entry.place().toString());
    }
}
