package dev.netmoor.it.truth;

import dev.netmoor.it.lab.Ip;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;

/** Lists the probes that each namespace sends, to direct, published, link-local and virtual addresses. */
final class ProbeList {
    /** Every namespace answers on these TCP and UDP ports. */
    static final List<Integer> SERVED_PORTS = List.of(80, DrawnService.EXPOSED_PORT);

    static final Ip LOOPBACK = Ip.of("127.0.0.1");
    static final Ip HOST = Ip.of("192.0.2.1");
    static final Ip HOST6 = Ip.of("2001:db8::1");

    private final Setup setup;
    private final List<Station> stations;
    private final Set<Probe> probes = new LinkedHashSet<>();

    private ProbeList(Setup setup, List<Station> stations) {
        this.setup = setup;
        this.stations = stations;
    }

    static List<Probe> of(Setup setup, List<Station> stations) {
        var list = new ProbeList(setup, stations);
        stations.forEach(list::addFrom);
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

    private void addFrom(Station from) {
        for (var to : stations) {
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
        if (from.name().equals(Station.SITE)) {
            return;
        }
        addPublished(from);
        if (!setup.balanced().isEmpty()) {
            Setup.VIRTUAL_IPS.forEach(address -> addEachProtocol(from, Ip.of(address), ""));
        }
        for (var item : from.items("localhost")) {
            add(from, LOOPBACK, "", protocolOf(item), Integer.parseInt(item.split("=")[0]));
        }
    }

    /** netmoor knows the remote site only as a destination behind the gateway container. */
    private static boolean isOfInterest(Station from, Station to, Station.Address address) {
        if (to.name().equals(Station.SITE)) {
            return from.runs(DrawnService.GATEWAY)
                    || (Items.routesByGateway(from, address.ip()) && !Items.routesByHost(from, address.ip()));
        }
        return !address.link().equals("tun0")
                && (to.isContainer() || !from.name().equals(Station.SITE));
    }

    private boolean isFloating(Ip address) {
        return stations.stream()
                .anyMatch(station -> station.items("floating-ip").contains(address.toString()));
    }

    /** Probes from the device that shares a link with the address, or from any device if none does. */
    private void addLinkLocal(Station from, Station to, Station.Address address) {
        if (!(from.isContainer() || to.isContainer())
                || address.link().equals("tun0")
                || from.name().equals(Station.SITE)) {
            return;
        }
        to.addresses().stream()
                .filter(same -> same.ip().equals(address.ip()))
                .flatMap(same -> from.linkLocalOn(same.link()).stream())
                .findFirst()
                .ifPresentOrElse(
                        own -> addEachProtocol(from, address.ip(), own.device()),
                        () -> from.addresses().stream()
                                .filter(Station.Address::isIpv6LinkLocal)
                                .limit(1)
                                .forEach(own -> add(from, address.ip(), own.device(), "tcp", 80)));
    }

    private void addPublished(Station from) {
        var doors = new LinkedHashSet<>(List.of(HOST, HOST6));
        if (from.name().equals(Station.HOST)) {
            doors.add(LOOPBACK);
        } else if (from.isContainer()) {
            stations.get(0).addresses().stream()
                    .filter(gateway -> !gateway.isIpv6LinkLocal()
                            && from.addresses().stream()
                                    .anyMatch(own -> own.link().equals(gateway.link())))
                    .forEach(gateway -> doors.add(gateway.ip()));
        }
        var items = setup.services().stream()
                .flatMap(service -> Stream.concat(service.items("publish").stream(), service.dockerPorts().stream()));
        Stream.concat(items, setup.balanced().isEmpty() ? Stream.empty() : Stream.of(Setup.BALANCED_PORT + ":80"))
                .forEach(item -> doors.forEach(door -> add(from, door, "", protocolOf(item), hostPortOf(item))));
    }

    private void addEachProtocol(Station from, Ip address, String device) {
        add(from, address, device, "tcp", 80);
        add(from, address, device, "udp", 80);
        add(from, address, device, "tcp", DrawnService.EXPOSED_PORT);
        add(from, address, device, "icmp", 0);
    }

    /** Skips an address family in which the client has no address, because {@code why} rejects such a question. */
    private void add(Station from, Ip address, String device, String protocol, int port) {
        if (from.routable(Block.isIpv6(address)).stream()
                .anyMatch(own -> !from.isContainer() || !own.link().equals("tun0"))) {
            probes.add(new Probe(from, address, device, protocol, port));
        }
    }
}
