package dev.netmoor.it.truth;

import static dev.netmoor.it.truth.GeneratedService.GATEWAY;

import dev.netmoor.it.truth.GeneratedNetwork.Driver;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.TreeSet;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Generates a host, and then a change to it, from one seed. Add every new setting that affects packets here. */
final class Generator {
    static final int FIRST_PUBLISHED = 7000;
    static final int FIRST_OF_DOCKER = 7100;
    static final int FIRST_LOCAL = 6000;

    private static final List<String> NAMES = List.of("aa", "bb", "cc", "dd");
    private static final String SIDECAR = "side";
    private static final List<String> TRAFFIC = List.of("80", "80/udp", "80-81", "tcp", "icmp", "any", "any");
    private static final List<String> OTHER_PEERS =
            List.of("host", "any", "any", "label:tier=odd", "192.0.2.2", "2001:db8::/64", "10.8.0.0/24", "absent");

    private static final List<String> GROUP_PEERS =
            List.of("@private", "@internet", "@listed", "network:net0", "network:net1");

    private final SplittableRandom random;
    private final List<GeneratedNetwork> networks;
    private final boolean hasGateway;

    Generator(long seed) {
        random = new SplittableRandom(seed);
        networks = IntStream.range(0, 2 + random.nextInt(2))
                .mapToObj(this::network)
                .toList();
        hasGateway = chance(45);
    }

    GeneratedHost setup() {
        var services = new ArrayList<GeneratedService>();
        NAMES.forEach(name -> services.add(service(name)));
        if (hasGateway) {
            var joined = Stream.of(networks.get(0).name(), pick(networks).name())
                    .distinct()
                    .toList();
            services.add(new GeneratedService(GATEWAY, "none", "", joined, List.of(), settings(GATEWAY), false, false));
        }
        if (chance(35)) {
            var mode = GeneratedService.SHARES_WITH + pick(NAMES);
            services.add(new GeneratedService(
                    SIDECAR, "none", mode, List.of(), List.of(), settings(SIDECAR), chance(50), false));
        }
        return new GeneratedHost(
                networks,
                services,
                chance(35) ? pick(NAMES) : "",
                Stream.of("inbound", "outbound")
                        .filter(direction -> chance(25))
                        .collect(Collectors.toCollection(TreeSet::new)));
    }

    Change change(GeneratedHost setup) {
        var service = pick(setup.services());
        var kind = pick(List.of(Change.Kind.values()));
        return new Change(kind, kind == Change.Kind.NEW_SETTINGS ? service.with(settings(service.name())) : service);
    }

    private GeneratedNetwork network(int number) {
        var options = new LinkedHashMap<String, String>();
        boolean internal = chance(20);
        boolean ipv6 = chance(55);
        if (chance(40)) {
            options.put("type", pick(List.of("bridge", "routed")));
            putSometimes(options, 20, "icc", () -> "off");
            putSometimes(options, 10, "masquerade", () -> "off");
            return new GeneratedNetwork(number, Driver.NETMOOR, internal, ipv6, chance(70), options);
        }
        var modes = internal ? List.of("isolated") : List.of("routed", "nat-unprotected");
        putSometimes(options, 40, "gateway_mode_ipv4", () -> pick(modes));
        putSometimes(options, ipv6 ? 40 : 0, "gateway_mode_ipv6", () -> pick(modes));
        putSometimes(options, 20, "enable_icc", () -> "false");
        putSometimes(options, 10, "enable_ip_masquerade", () -> "false");
        return new GeneratedNetwork(number, Driver.DOCKER, internal, ipv6, false, options);
    }

    private GeneratedService service(String name) {
        int number = NAMES.indexOf(name);
        boolean onDefaultBridge = chance(15);
        var joined = Stream.generate(() -> (chance(35) ? networks.get(0) : pick(networks)).name())
                .limit(onDefaultBridge ? 0 : chance(30) ? 2 : 1)
                .distinct()
                .toList();
        var ports = chance(40)
                ? List.of(pick(List.of("", "", "", "127.0.0.1:"))
                        + (FIRST_OF_DOCKER + number)
                        + pick(List.of(":81", ":81", ":80/udp")))
                : List.<String>of();
        return new GeneratedService(
                name,
                number % 2 == 1 ? "odd" : "even",
                onDefaultBridge ? "bridge" : "",
                joined,
                ports,
                settings(name),
                chance(50),
                chance(10));
    }

    private Map<String, List<String>> settings(String name) {
        int number = NAMES.contains(name) ? NAMES.indexOf(name) : name.equals(GATEWAY) ? 4 : 5;
        var others = NAMES.stream().filter(other -> !other.equals(name)).toList();
        var settings = new LinkedHashMap<String, List<String>>();
        int guarded = name.equals(GATEWAY) ? 5 : 35;
        putSometimes(settings, guarded, "allow", () -> firewall("from"));
        putSometimes(settings, guarded, "egress", () -> firewall("to"));
        putSometimes(settings, name.equals(GATEWAY) ? 10 : 25, "deny", this::deny);
        putSometimes(settings, 10, "firewall", () -> List.of("audit"));
        putSometimes(settings, 50, "publish", () -> publish(FIRST_PUBLISHED + number));
        if (name.equals(GATEWAY)) {
            return settings;
        }
        putSometimes(settings, 35, "links", () -> List.of(pick(others)));
        putSometimes(
                settings,
                25,
                "localhost",
                () -> List.of(
                        (FIRST_LOCAL + number) + "=" + (chance(70) ? pick(others) : pick(List.of("host", "192.0.2.2")))
                                + pick(List.of(":80", ":80/udp"))));
        putSometimes(settings, hasGateway ? 50 : 15, "routes", () -> List.of(route()));
        putSometimes(settings, 12, "snat", () -> List.of("198.51.100." + (number + 1), "2001:db8:5::" + (number + 1)));
        putSometimes(settings, 12, "floating-ip", () -> List.of(pick(List.of("192.0.2.5", "2001:db8::5")) + number));
        putSometimes(settings, 4, "neighbors", () -> List.of(pick(networks).gateway() + "=02:00:00:00:00:99"));
        putSometimes(settings, 8, "networks", () -> List.of(pick(networks).name()));
        putSometimes(settings, 10, "dns", () -> List.of("on"));
        return settings;
    }

    private List<String> firewall(String preposition) {
        var items = Stream.generate(() -> pick(TRAFFIC) + " " + preposition + " " + peer())
                .limit(random.nextInt(5))
                .toList();
        return items.isEmpty() ? List.of("none") : items;
    }

    private List<String> deny() {
        return Stream.generate(() ->
                        pick(TRAFFIC) + pick(List.of(" from ", " to ")) + (chance(40) ? pick(GROUP_PEERS) : peer()))
                .limit(1 + random.nextInt(2))
                .toList();
    }

    private String peer() {
        if (chance(25)) {
            return pick(GROUP_PEERS);
        }
        return chance(40) ? pick(NAMES) : chance(20) ? pick(networks).subnet() : pick(OTHER_PEERS);
    }

    private List<String> publish(int port) {
        var address = pick(List.of("", "", "", "", "192.0.2.1:", "127.0.0.1:", "[2001:db8::1]:"));
        return List.of(address + port + ":80", address + port + ":80/udp");
    }

    private String route() {
        if (chance(hasGateway ? 80 : 25)) {
            return pick(List.of("default", "default", "10.8.0.0/24", "fd00:8::/64")) + " via " + GATEWAY;
        }
        return pick(List.of(
                "blackhole 192.0.2.2/32",
                "unreachable 2001:db8::/64",
                "prohibit 10.16.0.0/12",
                "default via host",
                "192.0.2.0/24 via host"));
    }

    private <V> void putSometimes(Map<String, V> map, int percent, String key, Supplier<V> value) {
        if (chance(percent)) {
            map.put(key, value.get());
        }
    }

    private boolean chance(int percent) {
        return random.nextInt(100) < percent;
    }

    private <T> T pick(List<T> choices) {
        return choices.get(random.nextInt(choices.size()));
    }
}
