package dev.netmoor.it.truth;

import dev.netmoor.it.lab.Ip;
import java.util.List;
import java.util.function.Predicate;

/** Interprets the items of {@code allow}, {@code egress} and {@code routes} as the manual describes them. */
final class Items {
    private Items() {}

    /** Returns whether the namespace has no items under this key, or has one for this traffic and a matching peer. */
    static boolean lets(ProbedNamespace guarded, String key, String protocol, int port, Predicate<String> peer) {
        var items = guarded.items(key);
        return items.isEmpty()
                || items.stream()
                        .map(item -> item.split(" "))
                        .anyMatch(
                                words -> words.length == 3 && covers(words[0], protocol, port) && peer.test(words[2]));
    }

    /** Returns whether the peer matches the namespace by name, label or keyword, regardless of addresses. */
    static boolean names(String peer, ProbedNamespace namespace) {
        return peer.equals("any")
                || (peer.equals("host") && namespace.name().equals(ProbedNamespace.HOST))
                || namespace.services().stream()
                        .anyMatch(
                                service -> peer.equals(service.name()) || peer.equals("label:tier=" + service.tier()));
    }

    static boolean namesOrHolds(String peer, ProbedNamespace namespace) {
        return names(peer, namespace) || namespace.addresses().stream().anyMatch(address -> holds(peer, address.ip()));
    }

    static boolean holds(String peer, Ip address) {
        return Block.isBlock(peer) && Block.of(peer).contains(address);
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
