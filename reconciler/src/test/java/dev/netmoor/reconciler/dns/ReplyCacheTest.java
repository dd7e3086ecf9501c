package dev.netmoor.reconciler.dns;

import static org.assertj.core.api.Assertions.assertThat;

import dev.netmoor.model.net.IpAddress;
import dev.netmoor.policies.dns.Zone;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.xbill.DNS.DClass;
import org.xbill.DNS.Message;
import org.xbill.DNS.Name;
import org.xbill.DNS.Record;
import org.xbill.DNS.Type;

class ReplyCacheTest {
    private final ReplyCache recent = new ReplyCache();
    private final Zone zone = zoneWithDbAt("10.0.0.2");

    @Test
    void aRepeatedQuestionGetsTheSameReplyUnderItsOwnId() {
        answer(query("db.", 1));

        assertThat(recent.get(query("db.", 0xbeef), zone)).contains(replyTo(query("db.", 0xbeef)));
        assertThat(recent.get(query("DB.", 1), zone)).isEmpty();
        assertThat(recent.get(new byte[1], zone)).isEmpty();
    }

    @Test
    void nothingOutlivesItsZone() {
        answer(query("db.", 1));

        assertThat(recent.get(query("db.", 1), zoneWithDbAt("10.0.0.3"))).isEmpty();
    }

    @Test
    void rotatedAnswersAreNotCached() {
        Zone service = zoneWithDbAt("10.0.0.2", "10.0.0.3");
        byte[] query = query("db.", 1);
        assertThat(recent.get(query, service)).isEmpty();

        recent.put(
                query,
                Query.parse(query, false).orElseThrow().answer(service, 0).orElseThrow());

        assertThat(recent.get(query, service)).isEmpty();
    }

    @Test
    void aFloodOfNamesFillsNoMemory() {
        List<byte[]> queries = IntStream.range(0, 1000)
                .mapToObj(number -> query("n" + number + ".", 1))
                .toList();

        queries.forEach(this::answer);

        assertThat(queries)
                .filteredOn(query -> recent.get(query, zone).isPresent())
                .hasSizeBetween(1, ReplyCache.MAX_ENTRIES);
    }

    private void answer(byte[] query) {
        assertThat(recent.get(query, zone)).isEmpty();
        recent.put(query, replyTo(query));
    }

    private byte[] replyTo(byte[] query) {
        return Query.parse(query, false).orElseThrow().answer(zone, 0).orElseThrow();
    }

    private static byte[] query(String name, int id) {
        Message query = Message.newQuery(Record.newRecord(Name.fromConstantString(name), Type.A, DClass.IN));
        query.getHeader().setID(id);
        return query.toWire();
    }

    private static Zone zoneWithDbAt(String... addresses) {
        Zone.Entry entry =
                new Zone.Entry(Stream.of(addresses).map(IpAddress::parse).toList(), List.of());
        return new Zone(Map.of("db", entry), Map.of(), List.of(), "", false);
    }
}
