package dev.netmoor.it.firewall;

import static dev.netmoor.it.fixtures.OwnNetworks.on;
import static dev.netmoor.it.lab.Eventually.eventually;
import static org.assertj.core.api.Assertions.assertThat;

import dev.netmoor.it.fixtures.OwnNetworks;
import dev.netmoor.it.lab.Container;
import dev.netmoor.it.lab.Host;
import dev.netmoor.it.lab.HostOption;
import dev.netmoor.it.lab.HostWith;
import dev.netmoor.it.lab.Scenario;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;

/**
 * Tests broadcast and multicast through the firewall. Each packet goes to port 5353, and to 5354, which no rule allows.
 */
class MulticastIT {
    private static final String IPV4_GROUPS = "224.0.0.251,255.255.255.255";
    private static final String GROUPS = IPV4_GROUPS + ",ff02::fb";

    @Scenario
    @HostWith(HostOption.IPV6)
    void onlyAllowedMulticastArrivesOnABridge(Host host) {
        var open = host.run("open").label("netmoor.allow", "5353/udp from any").start();
        var picky = host.run("picky")
                .label("netmoor.allow", "5353/udp from friend, 5353/udp from host, 5353/udp from 10.0.0.0/8")
                .start();
        var friend =
                host.run("friend").label("netmoor.egress", "5353/udp to any").start();
        var stranger = host.run("stranger").start();
        var mute = host.run("mute").label("netmoor.egress", "5353/udp to open").start();
        host.netmoor().awaitConverged();
        Stream.of(friend, stranger, mute).forEach(MulticastIT::awaitLinkLocalAddress);
        var honest = List.of(
                shout(friend, GROUPS, "friend"),
                shout(stranger, GROUPS + ",172.17.255.255", "stranger"),
                shout(mute, GROUPS, "mute"),
                shoutFromHost("docker0", GROUPS));

        assertThat(gather(host, open, honest))
                .containsExactlyInAnyOrderElementsOf(all(
                        heard("friend", GROUPS), heard("stranger", GROUPS + ",172.17.255.255"), heard("host", GROUPS)));
        assertThat(gather(host, picky, honest))
                .containsExactlyInAnyOrderElementsOf(all(heard("friend", IPV4_GROUPS), heard("host", GROUPS)));
        assertThat(gather(host, stranger, List.of(shout(friend, GROUPS, "friend"), shout(mute, GROUPS, "mute"))))
                .containsExactlyInAnyOrderElementsOf(heard("friend", GROUPS));

        var forged = Stream.of(friend.address(), "172.17.0.1", "10.1.2.3")
                .map(source -> shout(stranger, IPV4_GROUPS, "forged " + source))
                .toList();
        assertThat(gather(host, picky, all(forged, List.of(shout(friend, "ff02::fb", "friend " + friend.address6())))))
                .containsExactlyElementsOf(heard("friend", "ff02::fb"));
    }

    @Scenario
    @HostWith(HostOption.IPV6)
    void allowedMulticastArrivesOnInternalAndRoutedNetworks(Host host) {
        host.createDualStackNetwork("inner", "--internal");
        OwnNetworks.declare(host, "own: {ipv6: on}\ngrid: {type: routed, ipv6: on}");
        for (var network : List.of("inner", "own")) {
            var listener = on(host, network, "listener-" + network)
                    .label("netmoor.allow", "5353/udp from any")
                    .start();
            var sender = on(host, network, "sender-" + network).start();
            host.netmoor().awaitConverged();
            awaitLinkLocalAddress(sender);

            assertThat(gather(host, listener, List.of(shout(sender, GROUPS, network))))
                    .containsExactlyInAnyOrderElementsOf(heard(network, GROUPS));
        }

        var routed = on(host, "grid", "routed")
                .label("netmoor.allow", "5353/udp from host")
                .start();
        host.netmoor().awaitConverged();
        var device = host.ip("route get " + routed.address()).findValue("dev").asText();
        assertThat(gather(host, routed, List.of(shoutFromHost(device, GROUPS))))
                .containsExactlyInAnyOrderElementsOf(heard("host", GROUPS));
    }

    /** Packets to ff02::fb use the link-local address as their source. */
    private static void awaitLinkLocalAddress(Container container) {
        eventually(() -> assertThat(container
                        .ip("-6 address show dev eth0 scope link -tentative")
                        .findValue("local"))
                .isNotNull());
    }

    /** @param words the text to send, and then the source address if it is not the usual one */
    private static String shout(Container from, String groups, String words) {
        return "nsenter -n -t %s packets shout eth0 5353,5354 %s %s".formatted(pidOf(from), groups, words);
    }

    private static String shoutFromHost(String device, String groups) {
        return "nsenter -n -t $HOST packets shout %s 5353,5354 %s host".formatted(device, groups);
    }

    private static List<String> gather(Host host, Container at, List<String> commands) {
        return host.sh("HOST=$$; nsenter -n -t %s packets gather 5353,5354 sh -ec \"%s\"; exit"
                        .formatted(pidOf(at), String.join("; ", commands)))
                .lines()
                .toList();
    }

    private static List<String> heard(String text, String groups) {
        return Stream.of(groups.split(","))
                .map(group -> text + ":" + group + ":5353")
                .toList();
    }

    @SafeVarargs
    private static List<String> all(List<String>... lists) {
        var all = new ArrayList<String>();
        for (var list : lists) {
            all.addAll(list);
        }
        return all;
    }

    private static String pidOf(Container container) {
        return container.inspect().at("/State/Pid").asText();
    }
}
