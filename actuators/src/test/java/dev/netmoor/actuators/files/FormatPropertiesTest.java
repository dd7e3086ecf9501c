package dev.netmoor.actuators.files;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.google.common.primitives.Bytes;
import dev.netmoor.actuators.Shell;
import dev.netmoor.actuators.error.ActuatorException;
import dev.netmoor.model.net.IpAddress;
import dev.netmoor.model.resource.Marks;
import dev.netmoor.model.resource.Resource;
import dev.netmoor.model.resource.links.EnvFile;
import dev.netmoor.model.resource.links.HostsBlock;
import dev.netmoor.model.resource.links.Readiness;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import net.jqwik.api.Arbitraries;
import net.jqwik.api.Arbitrary;
import net.jqwik.api.Combinators;
import net.jqwik.api.Example;
import net.jqwik.api.ForAll;
import net.jqwik.api.From;
import net.jqwik.api.Property;
import net.jqwik.api.Provide;
import net.jqwik.api.constraints.Size;

class FormatPropertiesTest {
    private final Format env = new EnvFormat();
    private final Format status = new StatusFormat();

    @Property(seed = "1", tries = 300)
    void aHostsBlockReadsBackAndLeavesTheRestByteForByte(
            @ForAll("foreign") byte[] theirs,
            @ForAll("entries") List<HostsBlock.Entry> first,
            @ForAll("entries") List<HostsBlock.Entry> second) {
        assertThat(new HostsText(theirs).block()).isEmpty();

        HostsText written = new HostsText(new HostsText(new HostsText(theirs).with(first)).with(second));

        assertThat(written.block()).contains(new HostsBlock(second, true));
        assertThat(written.withoutBlock()).isEqualTo(theirs);
    }

    @Property(seed = "2", tries = 1000)
    void oneWriteRepairsAnyDamagedBlock(
            @ForAll("wrecks") byte[] damaged, @ForAll("entries") List<HostsBlock.Entry> entries) {
        assertThat(new HostsText(new HostsText(damaged).with(entries)).block()).contains(new HostsBlock(entries, true));
        assertThat(new HostsText(new HostsText(damaged).withoutBlock()).block()).isEmpty();
    }

    @Example
    void aLineAppendedBelowTheBlockIsNoDriftThoughTheFileHadNoLineEnd() {
        byte[] written = new HostsText(bytes("10.0.0.2 open")).with(List.of());

        assertThat(new HostsText(Bytes.concat(written, bytes("10.0.0.3 later\n"))).block())
                .contains(new HostsBlock(List.of(), true));
    }

    @Example
    void aLostEndMarkerRemovesNoForeignLine() {
        HostsText text = new HostsText(bytes(Marks.HOSTS_BEGIN + "\n10.0.0.1 db # netmoor\n10.0.0.2\ttheirs\n"));

        assertThat(text.withoutBlock()).isEqualTo(bytes("10.0.0.2\ttheirs\n"));
    }

    @Example
    void valuesThatWouldInjectSyntaxAreRefused() {
        List<HostsBlock.Entry> twoLines =
                List.of(new HostsBlock.Entry(IpAddress.parse("10.0.0.1"), List.of("db\n10.0.0.2 other")));

        assertThatThrownBy(() -> new HostsText(new byte[0]).with(twoLines)).isInstanceOf(ActuatorException.class);
        assertThatThrownBy(() -> env.encode(new EnvFile(Map.of("A B", ""), true)))
                .isInstanceOf(ActuatorException.class);
        assertThatThrownBy(() -> env.encode(new EnvFile(Map.of("A", "secret\0"), true)))
                .isInstanceOf(ActuatorException.class)
                .hasMessageNotContaining("secret");
    }

    @Property(seed = "3", tries = 20)
    void variablesReadBackAndAShellSeesThemUnchanged(@ForAll @Size(30) List<@From("texts") String> values)
            throws IOException {
        Map<String, String> variables = new LinkedHashMap<>();
        values.forEach(value -> variables.put("V" + variables.size(), value));
        byte[] content = env.encode(new EnvFile(variables, true));
        assertThat(env.decode(content)).isEqualTo(new EnvFile(variables, true));

        Path file = Files.write(Files.createTempFile("env", ""), content);
        try {
            assertThat(Shell.run(". " + file + "; printenv -0 " + String.join(" ", variables.keySet())))
                    .isEqualTo(String.join("\0", values) + "\0");
        } finally {
            Files.delete(file);
        }
    }

    @Property(seed = "4", tries = 300)
    void aStatusIsOneLineThatReadsBack(@ForAll("texts") String start, @ForAll char any) {
        Readiness readiness = new Readiness(start + any);
        byte[] content = status.encode(readiness);

        assertThat(new String(content, UTF_8)).endsWith("\n").hasLineCount(1);
        assertThat(status.decode(content)).isEqualTo(readiness);
    }

    @Property(seed = "5", tries = 500)
    void bytesThatWeWouldNotHaveWrittenReadAsAltered(@ForAll("texts") String text, @ForAll boolean likeOurs) {
        byte[] content = (likeOurs ? "export A=" + text + "\n" : text).getBytes(UTF_8);

        for (Format format : List.of(env, status)) {
            Resource read = format.decode(content);
            assertThat(read.equals(format.altered()) || Arrays.equals(format.encode(read), content))
                    .isTrue();
        }
    }

    @Provide
    Arbitrary<String> texts() {
        return joined(
                "'",
                "\"",
                "\\",
                "'\\''",
                "\n",
                "\r",
                "\t",
                " ",
                "$HOME",
                "$(echo x)",
                "`echo x`",
                "~",
                ":",
                "*",
                "#",
                ";",
                "=",
                "a",
                "export B=",
                "%u",
                "000a",
                "é",
                "\u0081",
                "\u0001",
                "😀");
    }

    @Provide
    Arbitrary<byte[]> foreign() {
        return joined("127.0.0.1\tlocalhost", "::1 six", "\n", "\r\n", " ", "# netmoo", "ÿ", "\0", "\u0085")
                .map(FormatPropertiesTest::bytes);
    }

    @Provide
    Arbitrary<byte[]> wrecks() {
        return joined(
                        Marks.HOSTS_BEGIN + "\n",
                        Marks.HOSTS_BEGIN + " (the line above had no line end)\n",
                        Marks.HOSTS_END + "\n",
                        Marks.HOSTS_END,
                        "10.0.0.1 db # netmoor\n",
                        "10.0.0.2\ttheirs",
                        "\n",
                        "\r\n")
                .map(FormatPropertiesTest::bytes);
    }

    @Provide
    Arbitrary<List<HostsBlock.Entry>> entries() {
        return Combinators.combine(
                        Arbitraries.of("10.0.0.1", "fd00::2").map(IpAddress::parse),
                        Arbitraries.of("db", "Web_1", "a.b-c", "netmoor")
                                .list()
                                .ofMinSize(1)
                                .ofMaxSize(3))
                .as(HostsBlock.Entry::new)
                .list()
                .ofMaxSize(3);
    }

    private static Arbitrary<String> joined(String... pieces) {
        return Arbitraries.of(pieces).list().ofMaxSize(8).map(chosen -> String.join("", chosen));
    }

    private static byte[] bytes(String text) {
        return text.getBytes(ISO_8859_1);
    }
}
