package dev.netmoor.policies.dns;

import static org.assertj.core.api.Assertions.assertThat;

import dev.netmoor.model.conntrack.JudgedFlow;
import dev.netmoor.model.net.IpAddress;
import dev.netmoor.model.net.Ports;
import dev.netmoor.model.net.Traffic;
import dev.netmoor.model.resource.firewall.NameRule;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class ContainerLookupsTest {
    private static final IpAddress SELF = IpAddress.parse("172.17.0.2");
    private static final IpAddress PEER = IpAddress.parse("198.51.100.7");
    private static final Instant NOW = Instant.EPOCH;

    private final ContainerLookups lookups = new ContainerLookups("0123456789ab");

    @Test
    void namesThatShareAnAddressGetGrantsThatDoNotOverlapAndExpireApart() {
        lookups.setRules(List.of(rule("a.test", "80-90"), rule("*.b.test", "85-100")));

        lookups.onAnswer("a.test", Map.of(PEER, Duration.ofSeconds(10)), NOW);
        lookups.onAnswer("x.b.test", Map.of(PEER, Duration.ofDays(30)), NOW);

        assertThat(expiries(NOW)).isEqualTo(Map.of("80-84/tcp", 70L, "85-90/tcp", 86_460L, "91-100/tcp", 86_460L));
        assertThat(expiries(NOW.plusSeconds(71))).containsOnlyKeys("85-90/tcp", "91-100/tcp");
    }

    @Test
    void anExpiredLookupStillJustifiesAConnectionUntilItsItemGoes() {
        JudgedFlow flow = new JudgedFlow(SELF, PEER, Traffic.of(Ports.parse("443")));
        lookups.setRules(List.of(rule("*.test", "443")));
        lookups.onAnswer("a.test", Map.of(PEER, Duration.ZERO), NOW.minusSeconds(3600));

        lookups.setRules(List.of(rule("a.test", "443")));
        assertThat(lookups.allows(flow)).isTrue();
        assertThat(expiries(NOW)).isEmpty();

        lookups.setRules(List.of(rule("b.test", "443"), rule("a.test", "80")));
        assertThat(lookups.allows(flow)).isFalse();
    }

    @Test
    void theAddressThatWasAnsweredLongestAgoMakesRoom() {
        lookups.setRules(List.of(rule("a.test", "443")));
        IntStream.range(0, ContainerLookups.MAX_ADDRESSES).forEach(this::answerWith);
        answerWith(0);

        assertThat(answerWith(5000)).containsExactlyInAnyOrder(numbered(5000), numbered(1));
        assertThat(lookups.addresses()).hasSize(ContainerLookups.MAX_ADDRESSES).contains(numbered(0));
        assertThat(lookups.grantsFor(numbered(1), NOW)).isEmpty();
    }

    private Set<IpAddress> answerWith(int number) {
        return lookups.onAnswer("a.test", Map.of(numbered(number), Duration.ofMinutes(5)), NOW);
    }

    private static IpAddress numbered(int number) {
        return IpAddress.parse("203.1." + number / 256 + "." + number % 256);
    }

    private Map<String, Long> expiries(Instant now) {
        return lookups.grantsFor(PEER, now).entrySet().stream()
                .collect(Collectors.toMap(
                        grant -> grant.getKey().traffic().toString(),
                        grant -> grant.getValue().getEpochSecond()));
    }

    private static NameRule rule(String pattern, String ports) {
        return new NameRule(SELF, pattern, Traffic.of(Ports.parse(ports)));
    }
}
