package dev.netmoor.reconciler.dns;

import com.google.common.primitives.Ints;
import dev.netmoor.model.net.Family;
import dev.netmoor.model.net.IpAddress;
import dev.netmoor.model.net.PortRange;
import dev.netmoor.model.net.Ports;
import dev.netmoor.model.net.Protocol;
import dev.netmoor.policies.dns.Zone;
import java.net.UnknownHostException;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.function.Predicate;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.xbill.DNS.AAAARecord;
import org.xbill.DNS.ARecord;
import org.xbill.DNS.DClass;
import org.xbill.DNS.Name;
import org.xbill.DNS.PTRRecord;
import org.xbill.DNS.Record;
import org.xbill.DNS.ReverseMap;
import org.xbill.DNS.SOARecord;
import org.xbill.DNS.SRVRecord;
import org.xbill.DNS.TextParseException;
import org.xbill.DNS.Type;

/** Looks a question up in a zone. */
final class ZoneLookup {
    static final long TTL_SECONDS = 5;

    private static final int MAX_PORTS = 64;
    private static final Pattern SERVICE_NAME = Pattern.compile("(?:_([^.]+)\\.)?_(tcp|udp|sctp)\\.(.+)");
    private static final Map<String, Integer> NAMED_PORTS = Map.of(
            "http",
            80,
            "https",
            443,
            "domain",
            53,
            "smtp",
            25,
            "ldap",
            389,
            "mysql",
            3306,
            "postgresql",
            5432,
            "amqp",
            5672,
            "redis",
            6379,
            "mongodb",
            27_017);

    /** The records of the requested type for one of netmoor's names. A name can exist and have none. */
    record Found(boolean exists, List<Record> answers, List<Record> additional) {
        static final Found NO_SUCH_NAME = new Found(false, List.of(), List.of());

        static Found just(List<Record> answers) {
            return new Found(true, answers, List.of());
        }
    }

    private final Zone zone;
    private final Name asked;
    private final int type;

    ZoneLookup(Zone zone, Record question) {
        this.zone = zone;
        this.asked = question.getName();
        this.type = question.getType();
    }

    /** Returns nothing if the name is outside this zone. */
    Optional<Found> find() {
        String full = asked.toString(true).toLowerCase(Locale.ROOT);
        if (full.endsWith(".in-addr.arpa") || full.endsWith(".ip6.arpa")) {
            return pointer();
        }
        if (zone.domain().isEmpty()) {
            return named(full);
        }
        if (full.equals(zone.domain())) {
            return Optional.of(Found.just(type == Type.SOA ? List.of(authority()) : List.of()));
        }
        String suffix = "." + zone.domain();
        return full.endsWith(suffix)
                ? Optional.of(named(full.substring(0, full.length() - suffix.length()))
                        .orElse(Found.NO_SUCH_NAME))
                : Optional.empty();
    }

    /** Returns the SOA record, which tells caches how long to keep a negative answer. */
    Record authority() {
        Name apex = qualified("").filter(asked::subdomain).orElse(Name.root);
        return new SOARecord(
                apex, DClass.IN, TTL_SECONDS, apex, apex, 1, TTL_SECONDS, TTL_SECONDS, TTL_SECONDS, TTL_SECONDS);
    }

    private Optional<Found> named(String name) {
        Zone.Entry entry = zone.names().get(name);
        if (entry != null) {
            return Optional.of(
                    type == Type.SRV
                            ? servers(entry, port -> true)
                            : Found.just(addresses(asked, entry.addresses())
                                    .filter(record -> type == Type.ANY || type == record.getType())
                                    .toList()));
        }
        Matcher service = SERVICE_NAME.matcher(name);
        if (service.matches()) {
            return Optional.ofNullable(zone.names().get(service.group(3)))
                    .map(owner -> service(owner, service.group(1), Protocol.parse(service.group(2))));
        }
        // An empty non-terminal must exist too, or a cache would deny every name below it.
        return !zone.domain().isEmpty() && zone.names().keySet().stream().anyMatch(below -> below.endsWith("." + name))
                ? Optional.of(Found.just(List.of()))
                : Optional.empty();
    }

    private Found service(Zone.Entry owner, @Nullable String portName, Protocol protocol) {
        if (portName == null) {
            return Found.just(List.of());
        }
        Integer number = NAMED_PORTS.containsKey(portName) ? NAMED_PORTS.get(portName) : Ints.tryParse(portName);
        Found found = servers(
                owner,
                port -> port.protocol() == protocol
                        && Objects.equals(number, port.range().first()));
        if (found.answers().isEmpty() && !owner.servers().isEmpty()) {
            return Found.NO_SUCH_NAME;
        }
        return type == Type.SRV || type == Type.ANY ? found : Found.just(List.of());
    }

    private Found servers(Zone.Entry entry, Predicate<Ports> filter) {
        List<Record> answers = new ArrayList<>();
        List<Record> additional = new ArrayList<>();
        for (Zone.Server server : entry.servers()) {
            List<Integer> ports = server.ports().stream()
                    .flatMap(
                            run -> run.range().stream().mapToObj(port -> new Ports(run.protocol(), PortRange.of(port))))
                    .filter(filter)
                    .map(port -> port.range().first())
                    .distinct()
                    .limit(MAX_PORTS)
                    .toList();
            qualified(server.name() + ".").filter(target -> !ports.isEmpty()).ifPresent(target -> {
                ports.forEach(port -> answers.add(new SRVRecord(asked, DClass.IN, TTL_SECONDS, 0, 1, port, target)));
                addresses(target, server.addresses()).forEach(additional::add);
            });
        }
        return new Found(true, answers, additional);
    }

    private Optional<Found> pointer() {
        IpAddress address;
        try {
            address = IpAddress.of(ReverseMap.fromName(asked).getAddress());
        } catch (UnknownHostException notAnAddress) {
            return Optional.empty();
        }
        Optional<Name> name =
                Optional.ofNullable(zone.pointers().get(address)).flatMap(container -> qualified(container + "."));
        if (name.isPresent()) {
            return Optional.of(Found.just(
                    type == Type.PTR || type == Type.ANY
                            ? List.of(new PTRRecord(asked, DClass.IN, TTL_SECONDS, name.get()))
                            : List.of()));
        }
        return zone.subnets().stream().anyMatch(subnet -> subnet.contains(address))
                ? Optional.of(Found.NO_SUCH_NAME)
                : Optional.empty();
    }

    private static Stream<Record> addresses(Name name, List<IpAddress> addresses) {
        return addresses.stream()
                .map(address -> address.family() == Family.IPV4
                        ? new ARecord(name, DClass.IN, TTL_SECONDS, address.bytes())
                        : new AAAARecord(name, DClass.IN, TTL_SECONDS, address.bytes()));
    }

    /** Returns nothing for a name that Docker allows and DNS does not. */
    private Optional<Name> qualified(String start) {
        try {
            return Optional.of(Name.fromString(start + zone.domain(), Name.root));
        } catch (TextParseException impossibleName) {
            return Optional.empty();
        }
    }
}
