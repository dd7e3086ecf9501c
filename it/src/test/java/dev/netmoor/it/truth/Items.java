package dev.netmoor.it.truth;

import dev.netmoor.it.lab.Ip;
import java.util.List;
import java.util.function.Predicate;

/** Interprets the items of {@code allow}, {@code egress}, {@code deny} and {@code routes} as the manual describes them. */
final class Items {
    private static final List<String> PRIVATE = List.of(
            "10.0.0.0/8",
            "100.64.0.0/10",
            "169.254.0.0/16",
            "172.16.0.0/12",
            "192.168.0.0/16",
            "fc00::/7",
            "fe80::/10");

    private Items() {}

    static boolean isAudited(ProbedNamespace namespace) {
        return !namespace.items("firewall").isEmpty();
    }

    /** Returns whether the host's firewall closes this direction, and the container has neither rules for it nor an audit. */
    static boolean isClosed(GeneratedHost setup, ProbedNamespace namespace, String direction) {
        return setup.closed().contains(direction)
                && namespace.isContainer()
                && namespace
                        .items(direction.equals("inbound") ? "allow" : "egress")
                        .isEmpty()
                && !isAudited(namespace);
    }

    /** Returns whether the namespace enforces a {@code deny} item for this traffic and a matching peer. */
    static boolean denies(
            ProbedNamespace guarded, String preposition, String protocol, int port, Predicate<String> peer) {
        return !isAudited(guarded)
                && guarded.items("deny").stream()
                        .map(item -> item.split(" "))
                        .anyMatch(words -> words[1].equals(preposition)
                                && covers(words[0], protocol, port)
                                && peer.test(words[2]));
    }

    /** Returns whether the namespace has no items under this key, or has one for this traffic and a matching peer. */
    static boolean lets(ProbedNamespace guarded, String key, String protocol, int port, Predicate<String> peer) {
        var items = guarded.items(key);
        return items.isEmpty()
                || isAudited(guarded)
                || items.stream()
                        .map(item -> item.split(" "))
                        .anyMatch(
                                words -> words.length == 3 && covers(words[0], protocol, port) && peer.test(words[2]));
    }

    /** Returns whether the peer matches the namespace by name, label or keyword, regardless of addresses. */
    static boolean names(String peer, ProbedNamespace namespace) {
        return peer.equals("any")
                || ((peer.equals("host") || peer.equals("@private"))
                        && namespace.name().equals(ProbedNamespace.HOST))
                || namespace.services().stream()
                        .anyMatch(
                                service -> peer.equals(service.name()) || peer.equals("label:tier=" + service.tier()));
    }

    static boolean namesOrHolds(String peer, ProbedNamespace namespace) {
        return names(peer, namespace) || namespace.addresses().stream().anyMatch(address -> holds(peer, address.ip()));
    }

    static boolean holds(String peer, Ip address) {
        return switch (peer) {
            case "@private" -> PRIVATE.stream().anyMatch(block -> holds(block, address));
            case "@internet" -> !holds("@private", address) && !address.inet().isLoopbackAddress();
            case "@listed" -> GeneratedHost.LISTED.stream().anyMatch(block -> holds(block, address));
            case "network:net0" -> holds("10.20.0.0/24", address);
            case "network:net1" -> holds("10.21.0.0/24", address);
            default -> Block.isBlock(peer) && Block.of(peer).contains(address);
        };
    }

    /** Returns the namespace's routes whose destination contains the address. */
    static List<String> routesFor(ProbedNamespace namespace, Ip address) {
        return namespace.items("routes").stream()
                .filter(route -> {
                    var destination = route.split(" ")[route.contains(" via ") ? 0 : 1];
                    return destination.equals("default") || holds(destination, address);
                })
                .toList();
    }

    static boolean routesByGateway(ProbedNamespace namespace, Ip address) {
        return routesFor(namespace, address).stream()
                .anyMatch(route -> route.endsWith(" via " + GeneratedService.GATEWAY));
    }

    static boolean routesByHost(ProbedNamespace namespace, Ip address) {
        return routesFor(namespace, address).stream().anyMatch(route -> route.endsWith(" via host"));
    }

    static boolean hasDeadEnd(ProbedNamespace namespace) {
        return namespace.items("routes").stream().anyMatch(route -> !route.contains(" via "));
    }

    private static boolean covers(String traffic, String protocol, int port) {
        if (Character.isLetter(traffic.charAt(0))) {
            return traffic.equals("any") || traffic.equals(protocol);
        }
        var range = traffic.split("/")[0].split("-");
        return protocol.equals(ProbeList.protocolOf(traffic))
                && Integer.parseInt(range[0]) <= port
                && port <= Integer.parseInt(range[range.length - 1]);
    }
}
