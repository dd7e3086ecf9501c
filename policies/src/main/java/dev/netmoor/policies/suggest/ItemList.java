package dev.netmoor.policies.suggest;

import dev.netmoor.model.flows.FlowPort;
import dev.netmoor.model.net.Direction;
import dev.netmoor.model.net.Ports;
import dev.netmoor.model.net.Protocol;
import dev.netmoor.model.net.Traffic;
import dev.netmoor.model.settings.Key;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.Stream;

/** The items of one suggested {@code allow} or {@code egress}. Adjacent ports of one peer become a range. */
final class ItemList {
    private static final int WIDTH = 100;

    private final Direction direction;
    private final Map<String, Set<Traffic>> byPeer = new TreeMap<>();

    ItemList(Direction direction) {
        this.direction = direction;
    }

    /** Returns whether an item can name exactly this traffic. */
    static boolean canName(FlowPort port) {
        Integer number = port.number();
        return port.equals(FlowPort.ICMP)
                || (number != null
                        && number > 0
                        && Protocol.withNumber(port.protocol()).isPresent());
    }

    void add(Traffic traffic, Object peer) {
        byPeer.computeIfAbsent(peer.toString(), first -> new HashSet<>()).add(traffic);
    }

    private List<String> items() {
        List<String> items = new ArrayList<>();
        for (Map.Entry<String, Set<Traffic>> entry : byPeer.entrySet()) {
            Set<Traffic> all = entry.getValue();
            Stream.concat(
                            Ports.merged(all.stream()
                                            .flatMap(traffic -> traffic.asPorts().stream())
                                            .toList())
                                    .stream()
                                    .map(ports -> ports.protocol() == Protocol.TCP
                                            ? ports.range().toString()
                                            : ports.toString()),
                            all.stream()
                                    .filter(traffic -> traffic.asPorts().isEmpty())
                                    .map(Traffic::toString)
                                    .sorted())
                    .forEach(traffic -> items.add(traffic + " " + direction.preposition() + " " + entry.getKey()));
        }
        return items;
    }

    List<String> lines() {
        String key = Key.firewallFor(direction) + ":";
        List<String> items = items().stream().map(YamlWriter::scalar).toList();
        String inline = key + (items.isEmpty() ? " none" : " [" + String.join(", ", items) + "]");
        return inline.length() <= WIDTH
                ? List.of(inline)
                : Stream.concat(Stream.of(key), items.stream().map(item -> "  - " + item))
                        .toList();
    }
}
