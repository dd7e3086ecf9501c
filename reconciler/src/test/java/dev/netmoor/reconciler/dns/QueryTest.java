package dev.netmoor.reconciler.dns;

import static org.assertj.core.api.Assertions.assertThat;

import dev.netmoor.model.net.IpAddress;
import dev.netmoor.policies.dns.Zone;
import java.io.IOException;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.xbill.DNS.DClass;
import org.xbill.DNS.Flags;
import org.xbill.DNS.Message;
import org.xbill.DNS.Name;
import org.xbill.DNS.OPTRecord;
import org.xbill.DNS.Rcode;
import org.xbill.DNS.Record;
import org.xbill.DNS.Section;
import org.xbill.DNS.Type;

/** Covers the queries that real resolvers do not send or the lab cannot produce. DnsIT covers the rest. */
class QueryTest {
    private static final Zone ZONE = new Zone(
            Map.of(
                    "many",
                    new Zone.Entry(
                            IntStream.range(1, 61)
                                    .mapToObj(last -> IpAddress.parse("10.0.0." + last))
                                    .toList(),
                            List.of())),
            Map.of(),
            List.of(),
            "",
            false);

    @Test
    void aLargeAnswerIsTruncatedOnlyWhereItDoesNotFit() throws IOException {
        Message offering = question();
        offering.addRecord(new OPTRecord(1232, 0, 0), Section.ADDITIONAL);

        assertThat(ask(question().toWire(), false).getHeader().getFlag(Flags.TC))
                .isTrue();
        assertThat(List.of(ask(question().toWire(), true), ask(offering.toWire(), false)))
                .allSatisfy(reply -> {
                    assertThat(reply.getHeader().getFlag(Flags.TC)).isFalse();
                    assertThat(reply.getSection(Section.ANSWER)).hasSize(60);
                });
    }

    @Test
    void aMessageThatIsCutShortIsAFormatErrorAndAReplyGetsNone() throws IOException {
        byte[] query = question().toWire();

        assertThat(ask(Arrays.copyOf(query, 15), false).getRcode()).isEqualTo(Rcode.FORMERR);
        assertThat(Query.parse(Arrays.copyOf(query, 5), false)).isEmpty();
        assertThat(Query.parse(ask(query, true).toWire(), true)).isEmpty();
    }

    @Test
    void damagedQueriesNeverThrow() throws IOException {
        Random random = new Random(5);
        for (int round = 0; round < 3000; round++) {
            byte[] query = question().toWire();
            random.ints(2, 0, query.length).forEach(at -> query[at] = (byte) random.nextInt());
            Query.parse(query, false)
                    .ifPresent(parsed -> assertThat(
                                    parsed.isAnsweredBy(parsed.answer(ZONE, 0).orElseThrow()))
                            .isTrue());
        }
    }

    private static Message question() throws IOException {
        return Message.newQuery(Record.newRecord(Name.fromString("MANY."), Type.A, DClass.IN));
    }

    private static Message ask(byte[] query, boolean overTcp) throws IOException {
        return new Message(
                Query.parse(query, overTcp).orElseThrow().answer(ZONE, 0).orElseThrow());
    }
}
