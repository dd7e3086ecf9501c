package dev.netmoor.policies.parse.setting;

import static org.assertj.core.api.Assertions.assertThat;

import dev.netmoor.model.net.Cidr;
import dev.netmoor.model.net.Family;
import dev.netmoor.model.net.IpAddress;
import dev.netmoor.model.net.Mac;
import dev.netmoor.model.net.PortRange;
import dev.netmoor.model.net.Ports;
import dev.netmoor.model.net.Protocol;
import dev.netmoor.model.resource.routes.Route;
import dev.netmoor.model.settings.Glob;
import dev.netmoor.model.settings.Key;
import dev.netmoor.model.settings.Peer;
import dev.netmoor.model.settings.Setting;
import dev.netmoor.model.text.BadInputException;
import dev.netmoor.policies.parse.Damage;
import java.util.List;
import java.util.Map;
import net.jqwik.api.Arbitraries;
import net.jqwik.api.Arbitrary;
import net.jqwik.api.Combinators;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.Provide;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

class SettingPropertiesTest {
    private static final Map<Key, List<String>> SAMPLES = Map.ofEntries(
            Map.entry(Key.LINKS, List.of("db", "db:alias paired", "/db:alias", "label:role=db:alias")),
            Map.entry(Key.LOCALHOST, List.of("db", "label:a=b", "db:5432", "6543=label:a=b:53/udp", "10.0.0.1:80")),
            Map.entry(Key.SECURITY_GROUPS, List.of("web", "none")),
            Map.entry(Key.SERVICE, List.of("web")),
            Map.entry(Key.DNS, List.of("on", "no")),
            Map.entry(Key.NETWORKS, List.of("lan", "lan ip=10.1.0.9 ip=fd00::9 mac=02:00:00:00:00:01 ifname=lan0")),
            Map.entry(Key.DOCKER_LINKS, List.of("on", "no")),
            Map.entry(Key.SHARE_ENV, List.of("POSTGRES_*")),
            Map.entry(Key.HOSTS, List.of("api.internal=10.9.0.4", "api:[fd00::4]")),
            Map.entry(Key.PUBLISH, List.of("all", "80", "10.0.0.1:8000-8009:80/udp", "[fd00::1]::80-89")),
            Map.entry(Key.ALLOW, List.of("none", "80-89/udp from 10.0.0.0/8", "icmp from host", "any from label:a=b")),
            Map.entry(Key.EGRESS, List.of("443 to any", "sctp to fd00::/8", "443 to dns:*.example.org")),
            Map.entry(Key.DENY, List.of("any from @abusers", "25 to network:back", "udp to 10.0.0.0/8")),
            Map.entry(Key.FIREWALL, List.of("audit", "enforce")),
            Map.entry(Key.SNAT, List.of("203.0.113.7", "[fd00::7]")),
            Map.entry(Key.FLOATING_IP, List.of("203.0.113.50 dev eth0", "@public", "@public dev eth0")),
            Map.entry(
                    Key.ROUTES,
                    List.of("default via label:a=b dev eth0", "fd00::/8 via fd00::1", "prohibit 10.0.0.0/8")),
            Map.entry(Key.NEIGHBORS, List.of("10.0.0.2=02:00:00:00:00:01 dev eth0")));

    @Property(seed = "1", tries = 3000)
    void everySettingParsesBackFromItsText(@ForAll("settings") Map.Entry<Key, Setting> stated) {
        assertThat(SettingParser.parse(stated.getKey(), stated.getValue().toString()))
                .isEqualTo(stated.getValue());
    }

    @ParameterizedTest
    @EnumSource(Key.class)
    void aDamagedItemIsRefusedOnOneLineOrIsHarmlessText(Key key) {
        Damage damage = new Damage(2);
        int accepted = 0;
        for (int round = 0; round < 4000; round++) {
            String item =
                    damage.to(SAMPLES.get(key).get(round % SAMPLES.get(key).size()));
            Setting setting;
            try {
                setting = SettingParser.parse(key, item);
            } catch (BadInputException refusal) {
                assertThat(refusal.getMessage()).doesNotContainPattern("\\p{Cc}");
                continue;
            }
            accepted++;
            assertThat(setting.toString()).matches("[\\p{L}\\p{N} _.:/=@+*?\\[\\]-]+");
            assertThat(SettingParser.parse(key, setting.toString())).isEqualTo(setting);
        }
        assertThat(accepted).isPositive();
    }

    @Provide
    Arbitrary<Map.Entry<Key, Setting>> settings() {
        Arbitrary<String> names =
                Arbitraries.strings().withChars("abXY019_-").ofMaxLength(12).map(rest -> "n" + rest);
        Arbitrary<String> devices = names.injectNull(0.5);
        Arbitrary<IpAddress> addresses = Arbitraries.oneOf(
                Arbitraries.longs().between(1L << 24, 126L << 24).map(low -> new IpAddress(Family.IPV4, 0, low)),
                Combinators.combine(Arbitraries.longs().greaterOrEqual(1), Arbitraries.longs())
                        .as((high, low) -> new IpAddress(Family.IPV6, high, low)));
        Arbitrary<Cidr> blocks = Combinators.combine(
                        addresses, Arbitraries.integers().between(0, 128))
                .as((address, length) ->
                        new Cidr(address, Math.min(length, address.family().bits())));
        Arbitrary<Peer> containers = Arbitraries.oneOf(
                names.map(Peer.Named::new), Combinators.combine(names, names).as(Peer.Labelled::new));
        Arbitrary<Route.Type> deadEnds =
                Arbitraries.of(Route.Type.BLACKHOLE, Route.Type.UNREACHABLE, Route.Type.PROHIBIT);
        Arbitrary<Mac> macs = Arbitraries.longs().between(0, (1L << 48) - 1).map(Mac::new);
        return Arbitraries.oneOf(List.of(
                under(Key.LINKS, Combinators.combine(containers, names).as(Setting.Link::new)),
                under(Key.DOCKER_LINKS, Arbitraries.of(true, false).map(Setting.DockerLinks::new)),
                under(Key.SHARE_ENV, names.map(name -> new Setting.SharedVariables(new Glob(name + "*")))),
                under(Key.HOSTS, Combinators.combine(names, addresses).as(Setting.FixedHost::new)),
                under(Key.PUBLISH, forwards(addresses.injectNull(0.4))),
                under(Key.ROUTES, Combinators.combine(deadEnds, blocks).as(Setting.DropRoute::new)),
                under(
                        Key.ROUTES,
                        Combinators.combine(blocks.injectNull(0.3), containers, devices)
                                .as(Setting.RouteVia::new)),
                under(
                        Key.ROUTES,
                        addresses.map(
                                via -> new Setting.RouteVia(new Cidr(via, 8), new Peer.Addresses(Cidr.of(via)), null))),
                under(
                        Key.NEIGHBORS,
                        Combinators.combine(addresses, macs, devices).as(Setting.FixedNeighbor::new))));
    }

    private static Arbitrary<Setting> forwards(Arbitrary<IpAddress> addresses) {
        Arbitrary<Integer> starts = Arbitraries.integers().between(1, PortRange.HIGHEST - 3);
        return Combinators.combine(
                        addresses, starts.injectNull(0.3), starts, Arbitraries.of(0, 3), Arbitraries.of(Protocol.class))
                .as((address, host, own, more, protocol) -> new Setting.Publish(
                        address,
                        host == null ? null : new PortRange(host, host + more),
                        new Ports(protocol, new PortRange(own, own % 2 == 0 ? own : own + more))));
    }

    private static Arbitrary<Map.Entry<Key, Setting>> under(Key key, Arbitrary<? extends Setting> settings) {
        return settings.map(setting -> Map.entry(key, setting));
    }
}
