package dev.netmoor.it.lab;

import java.util.ArrayList;
import java.util.List;
import java.util.Set;

/** The kind of host that a scenario needs. Scenarios with equal specs can reuse one host. */
record HostSpec(Engine engine, Set<HostOption> traits) {
    boolean has(HostOption trait) {
        return traits.contains(trait);
    }

    /** The options of {@code host up}. */
    List<String> options() {
        var host = new ArrayList<>(List.of("--engine", engine.name()));
        var dockerd = new ArrayList<String>();
        for (var trait : traits) {
            switch (trait) {
                case IPV6 -> dockerd.addAll(List.of("--ipv6", "--fixed-cidr-v6=fd00:d0c::/64"));
                case ICC_OFF -> dockerd.add("--icc=false");
                case LIVE_RESTORE -> dockerd.add("--live-restore");
                case NO_USERLAND_PROXY -> dockerd.add("--userland-proxy=false");
                case IPTABLES_LEGACY -> host.addAll(List.of("--iptables", "legacy"));
                case NFTABLES_BACK_END -> dockerd.add("--firewall-backend=nftables");
                case ACCEPTS_MARK -> dockerd.add("--bridge-accept-fwmark=0x1000/0x1000");
                case DIRECT_ROUTING -> dockerd.add("--allow-direct-routing");
                case FIREWALLD -> host.addAll(List.of("--firewall", "firewalld"));
                case UFW -> host.addAll(List.of("--firewall", "ufw"));
                case RUNTIME ->
                    dockerd.addAll(List.of(
                            "--add-runtime=netmoor=" + HostNamespaces.CHECKOUT.resolve("bin/netmoor-runtime"),
                            "--default-runtime=netmoor"));
                case USERNS_REMAP -> dockerd.add("--userns-remap=nobody:nogroup");
                case NO_DAEMON -> {}
            }
        }
        host.add("--");
        host.addAll(dockerd);
        return host;
    }
}
