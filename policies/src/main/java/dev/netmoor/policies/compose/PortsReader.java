package dev.netmoor.policies.compose;

import com.google.common.collect.Lists;
import com.google.common.collect.Range;
import com.google.common.collect.RangeSet;
import com.google.common.collect.TreeRangeSet;
import dev.netmoor.model.net.Family;
import dev.netmoor.model.net.IpAddress;
import dev.netmoor.model.net.PortRange;
import dev.netmoor.model.net.Ports;
import dev.netmoor.model.net.Protocol;
import dev.netmoor.model.settings.Setting;
import dev.netmoor.policies.compose.ComposeProject.Located;
import dev.netmoor.policies.parse.setting.PublishGrammar;
import dev.netmoor.policies.parse.yaml.ParseErrors;
import dev.netmoor.policies.parse.yaml.Yaml;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** Reads a service's {@code ports} and {@code expose}. */
final class PortsReader {
    private final ParseErrors errors;
    private final Scalars scalars;

    /** Two port mappings with the same key are duplicates wherever their container ports overlap. */
    private record Lane(
            IpAddress address,
            Protocol protocol,
            @Nullable Integer offset,
            @Nullable PortRange choice) {}

    PortsReader(ParseErrors errors) {
        this.errors = errors;
        this.scalars = new Scalars(errors);
    }

    List<Ports> exposed(Yaml.Mapping service) {
        return Ports.merged(errors.list(service.get("expose"), "expose").stream()
                .flatMap(item -> scalars.parsed(item, "an item of expose", Ports::parse).stream())
                .toList());
    }

    /** Merged files often repeat a port mapping, so only its last occurrence is kept. */
    List<Located<Setting.Publish>> published(Yaml.Mapping service) {
        Map<Lane, RangeSet<Integer>> taken = new HashMap<>();
        Deque<Located<Setting.Publish>> ports = new ArrayDeque<>();
        for (Yaml item : Lists.reverse(errors.list(service.get("ports"), "ports"))) {
            port(item)
                    .ifPresent(port -> Lists.reverse(notYetTaken(port, taken))
                            .forEach(part -> ports.addFirst(new Located<>(part, item.place()))));
        }
        return List.copyOf(ports);
    }

    private Optional<Setting.Publish> port(Yaml item) {
        Optional<String> shortForm =
                item instanceof Yaml.Mapping longForm ? shortForm(longForm) : errors.text(item, "an item of ports");
        return shortForm.flatMap(text -> errors.attempt(item.place(), () -> PublishGrammar.asDockerReads(text)));
    }

    private Optional<String> shortForm(Yaml.Mapping port) {
        String address = scalars.parsed(port.get("host_ip"), "host_ip", IpAddress::parse)
                .map(IpAddress::bracketed)
                .orElse("");
        String published = scalars.text(port, "published").orElse("");
        String protocol = scalars.text(port, "protocol").orElse("tcp");
        return scalars.required(port, "target")
                .map(target -> address + ":" + published + ":" + target + "/" + protocol);
    }

    private static List<Setting.Publish> notYetTaken(Setting.Publish port, Map<Lane, RangeSet<Integer>> taken) {
        PortRange range = port.containerPorts().range();
        PortRange host = port.hostPorts();
        Integer offset = host != null && host.size() == range.size() ? host.first() - range.first() : null;
        Lane lane = new Lane(
                Objects.requireNonNullElse(port.hostAddress(), IpAddress.any(Family.IPV4)),
                port.containerPorts().protocol(),
                offset,
                offset == null ? host : null);
        Range<Integer> wanted = Range.closedOpen(range.first(), range.last() + 1);
        RangeSet<Integer> used = taken.computeIfAbsent(lane, unused -> TreeRangeSet.create());
        List<Setting.Publish> parts = new ArrayList<>();
        for (Range<Integer> free : used.complement().subRangeSet(wanted).asRanges()) {
            PortRange part = new PortRange(free.lowerEndpoint(), free.upperEndpoint() - 1);
            parts.add(new Setting.Publish(
                    port.hostAddress(),
                    offset == null ? host : new PortRange(part.first() + offset, part.last() + offset),
                    new Ports(lane.protocol(), part)));
        }
        used.add(wanted);
        return parts;
    }
}
