package dev.netmoor.it.truth;

import java.util.LinkedHashMap;
import java.util.Map;
import java.util.stream.Stream;

/**
 * A generated network.
 *
 * @param options the driver options, without Docker's prefix
 * @param ownIpam whether netmoor is the network's IPAM driver
 */
record GeneratedNetwork(
        int number, Driver driver, boolean internal, boolean ipv6, boolean ownIpam, Map<String, String> options) {
    enum Driver {
        DOCKER,
        NETMOOR
    }

    String name() {
        return "net" + number;
    }

    String subnet() {
        return "10.2%d.0.0/24".formatted(number);
    }

    String subnet6() {
        return "fd00:2%d::/64".formatted(number);
    }

    String gateway() {
        return "10.2%d.0.1".formatted(number);
    }

    Map<String, Object> inCompose() {
        var prefix = driver == Driver.DOCKER ? "com.docker.network.bridge." : "";
        var driverOptions = new LinkedHashMap<String, String>();
        options.forEach((key, value) -> driverOptions.put(prefix + key, value));
        var ipam = new LinkedHashMap<String, Object>();
        ipam.put("driver", ownIpam ? "netmoor" : "default");
        ipam.put(
                "config",
                (ipv6 ? Stream.of(subnet(), subnet6()) : Stream.of(subnet()))
                        .map(subnet -> Map.of("subnet", subnet))
                        .toList());
        var network = new LinkedHashMap<String, Object>();
        network.put("name", name());
        network.put("driver", driver == Driver.DOCKER ? "bridge" : "netmoor");
        network.put("internal", internal);
        network.put("enable_ipv6", ipv6);
        network.put("driver_opts", driverOptions);
        network.put("ipam", ipam);
        return network;
    }
}
