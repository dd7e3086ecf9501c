package dev.netmoor.policies.parse.setting;

import static java.util.Objects.requireNonNull;

import com.google.common.base.Joiner;
import com.google.common.base.Strings;
import com.google.common.collect.Maps;
import com.google.common.collect.Streams;
import com.google.common.primitives.Ints;
import dev.netmoor.model.docker.DriverConfig;
import dev.netmoor.model.docker.Network;
import dev.netmoor.model.net.Cidr;
import dev.netmoor.model.net.Family;
import dev.netmoor.model.net.IpAddress;
import dev.netmoor.model.net.PortRange;
import dev.netmoor.model.resource.Marks;
import dev.netmoor.model.text.BadInputException;
import dev.netmoor.model.text.Text;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/** Parses the options of a netmoor network, from {@code docker network create -o} or from the policy file. */
public final class NetworkOptions {
    /** An internal option, which netmoor sets when it registers a network from the policy file with Docker. */
    public static final String DECLARED = "declared";

    public static final List<String> KEYS = List.of(
            "type",
            "parent",
            "mode",
            "mtu",
            "icc",
            "masquerade",
            "host-address",
            "ranges",
            "reserved",
            "across",
            "host-size",
            "direct-routing",
            "broadcast",
            "neutron-network");
    private static final Map<String, String> DOCKERS = Map.of(
            "com.docker.network.driver.mtu",
            "mtu",
            "com.docker.network.bridge.enable_icc",
            "icc",
            "com.docker.network.bridge.enable_ip_masquerade",
            "masquerade",
            "ipvlan_mode",
            "mode");
    private static final int LEAST_MTU = 576;
    private static final int LEAST_IPV6_MTU = 1280;

    private DriverConfig.Type type = DriverConfig.Type.BRIDGE;
    private @Nullable String parent;
    private @Nullable String neutronNetwork;
    private boolean layer3;
    private int mtu;
    private boolean icc = true;
    private boolean masquerade = true;
    private List<IpAddress> hostAddresses = List.of();
    private List<Cidr> ranges = List.of();
    private List<Cidr> reserved = List.of();
    private @Nullable String declared;
    private final SpanOptions across = new SpanOptions();

    /** Throws {@link BadInputException} for an option that is unknown or cannot be read. */
    public static NetworkOptions of(Map<String, String> stated) {
        NetworkOptions options = new NetworkOptions();
        new TreeMap<>(stated).forEach((key, value) -> {
            // Docker adds these options to every network.
            if (!key.startsWith("com.docker.network.enable_")) {
                options.set(DOCKERS.getOrDefault(key, Tokens.folded(key)), value);
            }
        });
        return options;
    }

    /** Returns the options from which this network would be parsed. */
    public static Map<String, String> of(Network network) {
        DriverConfig config = requireNonNull(network.driverConfig());
        Map<String, Object> options = new TreeMap<>(Map.of(
                "type",
                config.type(),
                "mode",
                config.layer3() ? "l3" : "",
                "mtu",
                config.mtu() == 0 ? "" : config.mtu(),
                "icc",
                network.icc() ? "" : "off",
                "masquerade",
                network.masqueraded().isEmpty() ? "off" : "",
                network.is(DriverConfig.Type.NEUTRON) ? "neutron-network" : "parent",
                Strings.nullToEmpty(config.parent()),
                DECLARED,
                Strings.nullToEmpty(config.declared())));
        Map.of("host-address", config.hostAddresses(), "ranges", config.ranges(), "reserved", config.reserved())
                .forEach((key, items) -> options.put(key, Joiner.on(',').join(items)));
        options.putAll(SpanOptions.of(config.span()));
        return Maps.filterValues(Maps.transformValues(options, Object::toString), value -> !value.isEmpty());
    }

    public NetworkOptions set(String key, String value) {
        String word = Tokens.folded(value);
        switch (key) {
            case "type" -> type = oneOf(word, List.of(DriverConfig.Type.values()), "a type of network");
            case "parent" -> parent = Names.device(List.of("dev", value.strip()));
            case "neutron-network" -> neutronNetwork = Tokens.tidied(value);
            case "mode" ->
                layer3 = oneOf(word, List.of("l2", "l3"), "a mode of ipvlan").equals("l3");
            case "mtu" ->
                mtu = Optional.ofNullable(Ints.tryParse(word))
                        .filter(size -> size >= LEAST_MTU && size <= PortRange.HIGHEST)
                        .orElseThrow(() -> new BadInputException(
                                Text.quoted(value) + " is not an MTU",
                                "write a number from " + LEAST_MTU + " to " + PortRange.HIGHEST));
            case "icc" -> icc = Tokens.isOn(word);
            case "masquerade" -> masquerade = Tokens.isOn(word);
            case "host-address" ->
                hostAddresses = Tokens.items(value).stream()
                        .map(item -> AddressGrammar.routable(item, "the host's address"))
                        .toList();
            case "ranges" ->
                ranges = Tokens.items(value).stream().map(Cidr::parse).toList();
            case "reserved" ->
                reserved = Tokens.items(value).stream().map(Cidr::parse).toList();
            case "across", "host-size", "direct-routing", "broadcast", SpanOptions.WHOLE -> across.set(key, word);
            case DECLARED -> declared = Names.hostName(value);
            default ->
                throw new BadInputException(
                        Text.quoted(key) + " is not an option of a netmoor network",
                        Spelling.cure(key, KEYS, "the options are " + String.join(", ", KEYS)));
        }
        return this;
    }

    /** Builds the network. {@code name} is null until Docker has reported it. */
    public Network network(String id, @Nullable String name, boolean internal, List<Network.Subnet> subnets) {
        boolean isNeutron = type == DriverConfig.Type.NEUTRON;
        require(
                isNeutron == (neutronNetwork != null),
                "the type neutron and neutron-network go together",
                "state both, or neither");
        require(!isNeutron || parent == null, "parent is for macvlan and ipvlan", "remove it");
        DriverConfig config = new DriverConfig(
                type,
                isNeutron ? neutronNetwork : parent,
                layer3,
                mtu,
                hostAddresses,
                ranges,
                reserved,
                true,
                declared,
                across.span(type, subnets));
        return new Network(
                id,
                name != null ? name : declared != null ? declared : id.substring(0, Math.min(12, id.length())),
                Marks.NAME,
                type.hasBridge() ? config.device(id) : null,
                internal,
                icc,
                masquerade ? List.of(Family.values()) : List.of(),
                subnets,
                config);
    }

    /** Throws {@link BadInputException} if the network's options contradict each other. */
    public static void check(Network network) {
        DriverConfig config = requireNonNull(network.driverConfig());
        boolean stacked = config.type().isStacked();
        boolean isNeutron = network.is(DriverConfig.Type.NEUTRON);
        require(
                !isNeutron || config.declared() != null,
                "a neutron network gets its subnets from Neutron",
                "put it under networks in the policy file");
        require(
                !isNeutron
                        || (config.span() == null
                                && config.ranges().isEmpty()
                                && config.reserved().isEmpty()),
                "Neutron chooses the addresses of a neutron network, and carries it between hosts",
                "remove across, ranges and reserved");
        SpanOptions.check(network);
        require(
                stacked
                        || ((config.parent() == null || isNeutron)
                                && config.hostAddresses().isEmpty()),
                "parent and host-address are for macvlan and ipvlan",
                "remove them, or set type");
        require(!config.layer3() || config.type() == DriverConfig.Type.IPVLAN, "mode is for ipvlan", "remove it");
        require(
                !(stacked || isNeutron) || network.icc(),
                "the host does not see a " + config.type() + " network's traffic, so icc cannot be off",
                "use the type bridge or routed");
        for (Cidr block : network.blocks()) {
            IpAddress first = block.network();
            require(
                    block.length() > 0
                            && block.length() <= block.family().bits() - 2
                            && !first.isLoopback()
                            && !first.isMulticast()
                            && !first.isLinkLocal(),
                    block + " cannot be a subnet",
                    "write one like 10.40.0.0/24");
            require(
                    block.family() == Family.IPV4 || config.mtu() == 0 || config.mtu() >= LEAST_IPV6_MTU,
                    "IPv6 needs an MTU of " + LEAST_IPV6_MTU,
                    "raise mtu");
            require(
                    network.blocks().stream().filter(block::overlaps).count() == 1,
                    block + " overlaps another of its subnets",
                    "remove one");
        }
        Streams.concat(
                        config.ranges().stream(),
                        config.reserved().stream(),
                        config.hostAddresses().stream().map(Cidr::of))
                .forEach(part -> require(
                        network.blocks().stream().anyMatch(block -> block.contains(part)),
                        part.brief() + " is in none of its subnets",
                        "state a subnet that holds it"));
    }

    static void require(boolean holds, String cause, String cure) {
        if (!holds) {
            throw new BadInputException(cause, cure);
        }
    }

    static <T> T oneOf(String word, List<T> choices, String what) {
        List<String> words = choices.stream().map(Object::toString).toList();
        if (!words.contains(word)) {
            throw new BadInputException(
                    Text.quoted(word) + " is not " + what,
                    Spelling.cure(word, words, "write one of " + String.join(", ", words)));
        }
        return choices.get(words.indexOf(word));
    }
}
