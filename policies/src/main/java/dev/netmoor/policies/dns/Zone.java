package dev.netmoor.policies.dns;

import dev.netmoor.model.net.Cidr;
import dev.netmoor.model.net.IpAddress;
import dev.netmoor.model.net.Ports;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/**
 * The names that one client can look up.
 *
 * @param names in lower case, without the domain, strongest first
 * @param subnets the subnets for whose addresses no other server can answer
 * @param domain what follows each name; empty for a container
 * @param forwards whether other names are passed upstream
 */
public record Zone(
        Map<String, Entry> names,
        Map<IpAddress, String> pointers,
        List<Cidr> subnets,
        String domain,
        boolean forwards) {
    /** Adds those names of the other zone that this one lacks. */
    Zone withFallback(Zone fallback) {
        Map<String, Entry> all = new LinkedHashMap<>(names);
        fallback.names().forEach(all::putIfAbsent);
        return new Zone(all, pointers, subnets, domain, forwards);
    }

    /** What a name stands for. It may have no address just now. */
    public record Entry(List<IpAddress> addresses, List<Server> servers) {
        static Entry of(List<Server> servers) {
            return new Entry(
                    servers.stream()
                            .flatMap(server -> server.addresses().stream())
                            .distinct()
                            .toList(),
                    servers);
        }
    }

    /** A container, under a name that resolves only to it. */
    public record Server(String name, List<IpAddress> addresses, List<Ports> ports) {}
}
