package dev.netmoor.reconciler.dns;

import static org.assertj.core.api.Assertions.assertThat;

import com.google.common.base.Splitter;
import dev.netmoor.model.net.IpAddress;
import java.io.IOException;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.xbill.DNS.DClass;
import org.xbill.DNS.Message;
import org.xbill.DNS.Name;
import org.xbill.DNS.Record;
import org.xbill.DNS.Section;
import org.xbill.DNS.Type;

class AnswerTest {
    private static final Record QUESTION =
            Record.newRecord(Name.fromConstantString("API.example.com."), Type.A, DClass.IN);

    @Test
    void aChainIsFollowedInAnyOrderWithItsLowestTtl() throws IOException {
        Answer answer = Answer.in(
                reply(
                        QUESTION,
                        "edge.cdn.test. 300 A 198.51.100.7",
                        "other.test. 300 A 203.0.113.9",
                        "api.example.com. 20 CNAME edge.cdn.test."),
                QUESTION);

        assertThat(answer.addresses()).isEqualTo(Map.of(IpAddress.parse("198.51.100.7"), Duration.ofSeconds(20)));
        assertThat(answer.aliases()).containsExactly("edge.cdn.test");
    }

    @Test
    void aLoopAnotherQuestionAndGarbageGiveNoAddress() throws IOException {
        Record other = Record.newRecord(Name.fromConstantString("other.test."), Type.A, DClass.IN);

        assertThat(List.of(
                        reply(QUESTION, "api.example.com. 20 CNAME api.example.com."),
                        reply(other, "api.example.com. 20 A 198.51.100.7"),
                        new byte[] {1, 2, 3}))
                .allSatisfy(reply ->
                        assertThat(Answer.in(reply, QUESTION).addresses()).isEmpty());
    }

    private static byte[] reply(Record question, String... records) throws IOException {
        Message message = Message.newQuery(question);
        for (String record : records) {
            List<String> words = Splitter.on(' ').splitToList(record);
            message.addRecord(
                    Record.fromString(
                            Name.fromString(words.get(0)),
                            Type.value(words.get(2)),
                            DClass.IN,
                            Long.parseLong(words.get(1)),
                            words.get(3),
                            Name.root),
                    Section.ANSWER);
        }
        return message.toWire();
    }
}
