package dev.netmoor.policies.dns;

import dev.netmoor.model.net.Cidr;
import dev.netmoor.model.net.IpAddress;
import dev.netmoor.model.net.Ports;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/**
 * The names that one asker can look up.
 *
 * @param names in lower case, without the domain, strongest first
 * @param subnets whose addresses no other server can know
 * @param domain what follows each name; empty for a container
 * @param forwards whether other names are passed upstream
 */
public record Zone(
        Map<String, Entry> names,
        Map<IpAddress, String> pointers,
        List<Cidr> subnets,
        String domain,
        boolean forwards) {
    /** With those names of the other that this one lacks. */
    Zone above(Zone weaker) {
        Map<String, Entry> all = new LinkedHashMap<>(names);
        weaker.names().forEach(all::putIfAbsent);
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

    /** A container, under a name that leads to it alone. */
    public record Server(String name, List<IpAddress> addresses, List<Ports> ports) {}
}
