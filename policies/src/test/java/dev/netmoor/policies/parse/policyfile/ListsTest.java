package dev.netmoor.policies.parse.policyfile;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.netmoor.model.net.BlockSet;
import dev.netmoor.model.net.Cidr;
import dev.netmoor.model.settings.PolicyFile;
import dev.netmoor.model.settings.PolicyText;
import java.nio.charset.Charset;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class ListsTest {
    private static final String PUBLIC_LIST = """
            ; Spamhaus style
            198.51.100.0/24 ; SBL1
            \t198.51.100.7   # within the block above
            203.0.113.77 / 24

            2001:DB8:7::/48
            """;

    @ParameterizedTest
    @ValueSource(strings = {"UTF-8", "UTF-16", "UTF-16LE"})
    void aListAsPeopleSaveItReadsLikeACleanOne(String encoding) {
        byte[] bytes = ("\ufeff" + PUBLIC_LIST.replace("\n", "\r\n")).getBytes(Charset.forName(encoding));

        BlockSet blocks = ListFile.parse("list.txt", bytes);

        assertThat(ListFile.textOf(blocks)).isEqualTo("198.51.100.0/24\n203.0.113.0/24\n2001:db8:7::/48");
        assertThat(ListFile.parse("stored", ListFile.textOf(blocks))).isEqualTo(blocks);
    }

    @Test
    void aFaultyLineIsNamed() {
        assertThatThrownBy(() -> ListFile.parse("list.txt", "10.0.0.0/8\n\n10.0.0.0/33\n"))
                .hasMessageContaining("list.txt:3: \"10.0.0.0/33\" has no valid prefix length");
    }

    @Test
    void aListPastALimitIsRefused() {
        String tooMany = IntStream.rangeClosed(0, ListFile.MOST_BLOCKS)
                .mapToObj(number -> "11." + (number >> 16) + "." + (number >> 8 & 0xff) + "." + (number & 0xff))
                .collect(Collectors.joining("\n"));

        assertThatThrownBy(() -> ListFile.parse("list.txt", tooMany)).hasMessageContaining("the limit is 250000");
        assertThatThrownBy(() -> ListFile.parse("list.txt", new byte[ListFile.LARGEST_FILE + 1]))
                .hasMessageContaining("16 MiB");
    }

    @Test
    void theBlockOfEverythingIsSplitBecauseTheKernelHasNoLookupForIt() {
        assertThat(parse("lists: {all: [0.0.0.0/0, 10.0.0.1]}")
                        .lists()
                        .get(0)
                        .blocks()
                        .blocks())
                .map(Cidr::toString)
                .containsExactly("0.0.0.0/1", "128.0.0.0/1");
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            lists: {Private: [10.0.0.0/8]}                                   | there is a list named private already
            lists: {'a b': []}                                               | is not the name of a list
            lists: {a: {path: x}}                                            | "path" is not a key of a list
            lists: {a: [10.0.0.1/8]}                                         | has host bits set
            containers: [{match: {name: a}, deny: any to @privat}]           | did you mean "private"?
            containers: [{match: {name: a}, deny: any to dns:a.test}]        | only egress can go by DNS name
            containers: [{match: {name: a}, deny: any}]                      | is not "PORTS from PEER" or "PORTS to PEER"
            containers: [{match: {name: a}, egress: 443 to dns:https://a.b}] | with no scheme, port or path
            containers: [{match: {name: a}, egress: 443 to dns:a.*.test}]    | is not a DNS name
            containers: [{match: {name: a}, firewall: audti}]                | did you mean "audit"?
            host: {firewall: {inbound: close}}                               | did you mean "closed"?
            host: {firewall: closed}                                         | must be a map
            """)
    void aMistakeRefusesTheFile(String yaml, String message) {
        assertThatThrownBy(() -> parse(yaml))
                .hasMessageContaining("policy.yaml:2")
                .hasMessageContaining(message);
    }

    private static PolicyFile parse(String yaml) {
        return PolicyParser.parse(new PolicyText("policy.yaml", "version: 1\n" + yaml));
    }
}
