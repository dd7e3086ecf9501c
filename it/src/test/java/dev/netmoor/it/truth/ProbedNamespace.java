package dev.netmoor.it.truth;

import dev.netmoor.it.lab.Ip;
import java.util.List;
import java.util.Optional;

/**
 * A network namespace that sends and receives probes, as the kernel shows it.
 *
 * @param name the name of the container that owns the namespace, or one of the three constants
 * @param services the services that run in the namespace
 * @param hostsFile the text of the owner's /etc/hosts
 */
record ProbedNamespace(
        String name, String namespace, List<GeneratedService> services, List<Address> addresses, String hostsFile) {
    static final String HOST = "host";
    static final String OUTSIDE = "outside";

    /** The machine behind the gateway container. */
    static final String SITE = "site";

    /** @param link the host's bridge or device that the device leads to */
    record Address(Ip ip, int length, String device, String link) {
        Block subnet() {
            return new Block(ip, length);
        }

        boolean isIpv6LinkLocal() {
            return Block.isIpv6(ip) && ip.inet().isLinkLocalAddress();
        }
    }

    boolean isContainer() {
        return !services.isEmpty();
    }

    boolean isJob() {
        return isContainer() && !services.get(0).name().equals(name);
    }

    /** Returns the items of all services in this namespace. */
    List<String> items(String key) {
        return services.stream().flatMap(service -> service.items(key).stream()).toList();
    }

    boolean runs(String service) {
        return services.stream().anyMatch(each -> each.name().equals(service));
    }

    boolean has(Ip ip) {
        return addresses.stream().anyMatch(address -> address.ip().equals(ip));
    }

    List<Address> routable(boolean ipv6) {
        return addresses.stream()
                .filter(address -> Block.isIpv6(address.ip()) == ipv6 && !address.isIpv6LinkLocal())
                .toList();
    }

    boolean isOn(GeneratedNetwork network) {
        return addresses.stream().anyMatch(address -> Block.of(network.subnet()).contains(address.ip()));
    }

    /** The addresses that its hosts file has for the name. */
    List<Ip> resolve(String hostName) {
        return hostsFile
                .lines()
                .map(line -> List.of(line.split("\\s+")))
                .filter(words -> words.indexOf(hostName) > 0 && !words.get(0).startsWith("#"))
                .map(words -> Ip.of(words.get(0)))
                .toList();
    }

    Optional<Address> linkLocalOn(String link) {
        return addresses.stream()
                .filter(address -> address.isIpv6LinkLocal() && address.link().equals(link))
                .findFirst();
    }
}
