package dev.netmoor.it.truth;

import dev.netmoor.it.lab.Ip;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;

/** Lists the probes that each namespace sends, to direct, published, link-local and virtual addresses. */
final class ProbeList {
    /** Every namespace answers on these TCP and UDP ports. */
    static final List<Integer> SERVED_PORTS = List.of(80, GeneratedService.EXPOSED_PORT);

    static final Ip LOOPBACK = Ip.of("127.0.0.1");
    static final Ip HOST = Ip.of("192.0.2.1");
    static final Ip HOST6 = Ip.of("2001:db8::1");

    private final GeneratedHost setup;
    private final List<ProbedNamespace> namespaces;
    private final Set<Probe> probes = new LinkedHashSet<>();

    private ProbeList(GeneratedHost setup, List<ProbedNamespace> namespaces) {
        this.setup = setup;
        this.namespaces = namespaces;
    }

    static List<Probe> of(GeneratedHost setup, List<ProbedNamespace> namespaces) {
        var list = new ProbeList(setup, namespaces);
        namespaces.forEach(list::addFrom);
        return List.copyOf(list.probes);
    }

    /** The host's port in an item of {@code publish} or {@code -p}. */
    static int hostPortOf(String item) {
        var parts = item.split(":");
        return Integer.parseInt(parts[parts.length - 2]);
    }

    static String protocolOf(String item) {
        return item.endsWith("/udp") ? "udp" : "tcp";
    }

    private void addFrom(ProbedNamespace from) {
        for (var to : namespaces) {
            for (var address : to.addresses()) {
                if (to.equals(from) && !isFloating(address.ip())) {
                    continue;
                }
                if (address.isIpv6LinkLocal()) {
                    addLinkLocal(from, to, address);
                } else if (isOfInterest(from, to, address)) {
                    addEachProtocol(from, address.ip(), "");
                }
            }
        }
        if (from.name().equals(ProbedNamespace.SITE)) {
            return;
        }
        addPublished(from);
        if (!setup.balanced().isEmpty()) {
            GeneratedHost.VIRTUAL_IPS.forEach(address -> addEachProtocol(from, Ip.of(address), ""));
        }
        for (var item : from.items("localhost")) {
            add(from, LOOPBACK, "", protocolOf(item), Integer.parseInt(item.split("=")[0]));
        }
    }

    /** netmoor knows the remote site only as a destination behind the gateway container. */
    private static boolean isOfInterest(ProbedNamespace from, ProbedNamespace to, ProbedNamespace.Address address) {
        if (to.name().equals(ProbedNamespace.SITE)) {
            return from.runs(GeneratedService.GATEWAY)
                    || (Items.routesByGateway(from, address.ip()) && !Items.routesByHost(from, address.ip()));
        }
        return !address.link().equals("tun0")
                && (to.isContainer() || !from.name().equals(ProbedNamespace.SITE));
    }

    private boolean isFloating(Ip address) {
        return namespaces.stream()
                .anyMatch(namespace -> namespace.items("floating-ip").contains(address.toString()));
    }

    /** Probes from the device that shares a link with the address, or from any device if none does. */
    private void addLinkLocal(ProbedNamespace from, ProbedNamespace to, ProbedNamespace.Address address) {
        if (!(from.isContainer() || to.isContainer())
                || address.link().equals("tun0")
                || from.name().equals(ProbedNamespace.SITE)) {
            return;
        }
        to.addresses().stream()
                .filter(same -> same.ip().equals(address.ip()))
                .flatMap(same -> from.linkLocalOn(same.link()).stream())
                .findFirst()
                .ifPresentOrElse(
                        own -> addEachProtocol(from, address.ip(), own.device()),
                        () -> from.addresses().stream()
                                .filter(ProbedNamespace.Address::isIpv6LinkLocal)
                                .limit(1)
                                .forEach(own -> add(from, address.ip(), own.device(), "tcp", 80)));
    }

    private void addPublished(ProbedNamespace from) {
        var hostAddresses = new LinkedHashSet<>(List.of(HOST, HOST6));
        if (from.name().equals(ProbedNamespace.HOST)) {
            hostAddresses.add(LOOPBACK);
        } else if (from.isContainer()) {
            namespaces.get(0).addresses().stream()
                    .filter(gateway -> !gateway.isIpv6LinkLocal()
                            && from.addresses().stream()
                                    .anyMatch(own -> own.link().equals(gateway.link())))
                    .forEach(gateway -> hostAddresses.add(gateway.ip()));
        }
        var items = setup.services().stream()
                .flatMap(service -> Stream.concat(service.items("publish").stream(), service.dockerPorts().stream()));
        Stream.concat(
                        items,
                        setup.balanced().isEmpty() ? Stream.empty() : Stream.of(GeneratedHost.BALANCED_PORT + ":80"))
                .forEach(item -> hostAddresses.forEach(
                        hostAddress -> add(from, hostAddress, "", protocolOf(item), hostPortOf(item))));
    }

    private void addEachProtocol(ProbedNamespace from, Ip address, String device) {
        add(from, address, device, "tcp", 80);
        add(from, address, device, "udp", 80);
        add(from, address, device, "tcp", GeneratedService.EXPOSED_PORT);
        add(from, address, device, "icmp", 0);
    }

    /** Skips an address family in which the client has no address, because {@code why} rejects such a question. */
    private void add(ProbedNamespace from, Ip address, String device, String protocol, int port) {
        if (from.routable(Block.isIpv6(address)).stream()
                .anyMatch(own -> !from.isContainer() || !own.link().equals("tun0"))) {
            probes.add(new Probe(from, address, device, protocol, port));
        }
    }
}
