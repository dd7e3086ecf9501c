package dev.netmoor.policies.suggest;

import static java.util.Objects.requireNonNull;

import dev.netmoor.model.docker.Network;
import dev.netmoor.model.flows.FlowEnd;
import dev.netmoor.model.flows.FlowPort;
import dev.netmoor.model.flows.SeenFlow;
import dev.netmoor.model.net.AddressClasses;
import dev.netmoor.model.net.Direction;
import dev.netmoor.model.net.Traffic;
import dev.netmoor.model.settings.Key;
import dev.netmoor.model.settings.Peer;
import dev.netmoor.model.settings.Setting;
import dev.netmoor.model.text.BadInputException;
import dev.netmoor.policies.parse.setting.Names;
import dev.netmoor.policies.parse.setting.SettingParser;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;

/** Collects the items and the comments of one workload's rule. */
final class SuggestedRule {
    private static final int DNS_PORT = 53;
    private static final int MAX_COMMENTS = 12;
    private static final int MAX_DROPPED_SHOWN = 5;

    private final Workload workload;
    private final Workloads workloads;
    private final ItemList allow = new ItemList(Direction.INBOUND);
    private final ItemList egress = new ItemList(Direction.OUTBOUND);
    private final Set<String> warnings = new LinkedHashSet<>();
    private final Set<String> notes = new LinkedHashSet<>();
    private final List<SeenFlow> toAddresses = new ArrayList<>();
    private final List<SeenFlow> toNames = new ArrayList<>();

    SuggestedRule(Workload workload, Workloads workloads) {
        this.workload = workload;
        this.workloads = workloads;
    }

    /** Allows the flow, in which this workload is the server if the direction is inbound. */
    void keep(SeenFlow flow, Direction direction) {
        FlowEnd peer = peerOf(flow, direction);
        if (!ItemList.canName(flow.port())) {
            String item = (flow.port().standsForSeveral() ? flow.port().protocolName() : "any") + " "
                    + direction.preposition() + " " + describe(peer);
            warnings.add(
                    flow.port().standsForSeveral()
                            ? "Left out: more ports than netmoor keeps. Unless that was a scan, add " + item + "."
                            : "Left out: " + flow.port() + ", which no item can name. To keep it, add " + item + ".");
            return;
        }
        Traffic traffic = flow.port().traffic().orElseThrow();
        if (peer.isContainer()) {
            keepContainer(traffic, direction, peer);
        } else if (direction == Direction.INBOUND) {
            allow.add(traffic, clientPeerOf(peer));
        } else {
            keepServer(flow);
        }
        if (peer.isOutside() && peer.several() && (direction == Direction.OUTBOUND || !isInternet(peer))) {
            notes.add(traffic + " " + direction.preposition() + " " + peer.addressClass()
                    + " stands for more peers than netmoor keeps one by one.");
        }
    }

    void keepContainer(Traffic traffic, Direction direction, FlowEnd peer) {
        Optional<Workload> other = workloads.of(peer);
        List<Peer> names =
                other.map(found -> workloads.peersFor(found, workload)).orElse(List.of());
        names.forEach(name -> listFor(direction).add(traffic, name));
        if (names.isEmpty()) {
            warnings.add("Left out: " + traffic + " " + direction.preposition() + " " + describe(peer)
                    + (other.isPresent()
                            ? ", whose name means another peer here. Rename it."
                            : ". Give such a container a name, or the label netmoor.service."));
        }
    }

    private static String clientPeerOf(FlowEnd client) {
        if (!client.isOutside()) {
            return Peer.Keyword.HOST.toString();
        }
        return client.several() || isInternet(client)
                ? client.addressClass()
                : client.address().toString();
    }

    private void keepServer(SeenFlow flow) {
        FlowPort port = flow.port();
        FlowEnd server = flow.server();
        Traffic traffic = port.traffic().orElseThrow();
        Optional<Peer> dnsName = server.several() ? Optional.empty() : dnsPeerOf(server);
        dnsName.ifPresent(name -> egress.add(traffic, name));
        if (!server.isOutside()) {
            egress.add(traffic, Peer.Keyword.HOST);
        } else if (server.several()) {
            egress.add(traffic, server.addressClass());
        } else if (dnsName.isEmpty()) {
            toAddresses.add(flow);
            egress.add(traffic, server.address());
        } else {
            toNames.add(flow);
            if (AddressClasses.isPrivate(server.address())) {
                // A private address in an answer opens nothing by itself.
                egress.add(traffic, server.address());
            }
        }
        if (server.name() != null && !server.several() && dnsName.isEmpty()) {
            warnings.add("No dns: item can have the name " + server.name() + ", so it may no longer resolve.");
        }
        if (Integer.valueOf(DNS_PORT).equals(port.number())) {
            notes.add("Port 53 lets it look up any name. Remove that item if dns: items cover all that it needs.");
        }
    }

    /** A container chooses the names that it looks up, and must not get a wildcard or a second item that way. */
    private static Optional<Peer> dnsPeerOf(FlowEnd server) {
        String name = server.name();
        if (name == null || !Names.isName(name)) {
            return Optional.empty();
        }
        try {
            return Optional.of(((Setting.Allow) SettingParser.parse(Key.EGRESS, "1 to dns:" + name)).peer());
        } catch (BadInputException notADnsName) {
            return Optional.empty();
        }
    }

    /** Keeps a network open whose inner traffic leaves no flow. */
    void keepOpen(Network network) {
        Peer members = new Peer.OnNetwork(network.name());
        allow.add(Traffic.ANY, members);
        egress.add(Traffic.ANY, members);
        warnings.add("Connections within the network " + network.name()
                + " were not seen, so they stay open. Set firewall: audit, use the containers, and ask again.");
    }

    /** Lists a few of the flows that this workload's firewall dropped, and that the rule does not allow either. */
    void mentionDropped(List<SeenFlow> flows, Direction direction) {
        List<String> items = flows.stream()
                .map(flow -> flow.port() + " " + direction.preposition() + " " + describe(peerOf(flow, direction)))
                .distinct()
                .toList();
        if (!items.isEmpty()) {
            int hidden = items.size() - MAX_DROPPED_SHOWN;
            notes.add("Dropped, and still not allowed: "
                    + String.join(", ", items.stream().limit(MAX_DROPPED_SHOWN).toList())
                    + (hidden > 0 ? ", and " + hidden + " more." : "."));
        }
    }

    boolean reachesAddressesWithoutName() {
        return toAddresses.stream().anyMatch(flow -> !flow.server().address().isMulticast());
    }

    /** Flows from before the audit have addresses and port 53, where those from the audit have names. */
    private Optional<String> noteOnOldAddresses() {
        return toNames.stream()
                .map(SeenFlow::firstSeen)
                .min(Comparator.naturalOrder())
                .filter(firstName ->
                        toAddresses.stream().anyMatch(flow -> flow.lastSeen().isBefore(firstName)))
                .map(firstName -> "Some addresses were last seen before any DNS name was. If they date from before the"
                        + " audit, leave them out with --since.");
    }

    void warn(String sentence) {
        warnings.add(sentence);
    }

    void note(String sentence) {
        notes.add(sentence);
    }

    /** Returns what someone must read before enforcing the rule. */
    List<String> warnings() {
        return warnings.stream().limit(MAX_COMMENTS).toList();
    }

    List<String> lines() {
        noteOnOldAddresses().ifPresent(notes::add);
        List<String> lines = new ArrayList<>(List.of("match: " + workload.match()));
        List<String> comments = Stream.concat(warnings.stream(), notes.stream()).toList();
        comments.stream().limit(MAX_COMMENTS).map(YamlWriter::comment).forEach(lines::add);
        if (comments.size() > MAX_COMMENTS) {
            lines.add(YamlWriter.comment(
                    comments.size() - MAX_COMMENTS + " more remarks are left out; see netmoor flows."));
        }
        lines.addAll(allow.lines());
        lines.addAll(egress.lines());
        lines.add("firewall: enforce");
        return lines;
    }

    private ItemList listFor(Direction direction) {
        return direction == Direction.INBOUND ? allow : egress;
    }

    private static FlowEnd peerOf(SeenFlow flow, Direction direction) {
        return direction == Direction.INBOUND ? flow.client() : flow.server();
    }

    private static boolean isInternet(FlowEnd end) {
        return AddressClasses.isInternet(end.address());
    }

    private String describe(FlowEnd peer) {
        return switch (peer.type()) {
            case HOST -> Peer.Keyword.HOST.toString();
            case OUTSIDE ->
                peer.name() == null
                        ? peer.address().toString()
                        : (peer.several() ? "" : "dns:") + requireNonNull(peer.name());
            case CONTAINER ->
                workloads
                        .of(peer)
                        .map(other -> workloads.peersFor(other, workload).stream()
                                .findFirst()
                                .map(Peer::toString)
                                .orElse(other.toString()))
                        .orElse(peer.image() == null ? "an unknown container" : "a container of " + peer.image());
        };
    }
}
