package dev.netmoor.actuators.nftables;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.netmoor.model.net.Binding;
import dev.netmoor.model.net.IpAddress;
import dev.netmoor.model.net.Ports;
import dev.netmoor.model.net.Traffic;
import dev.netmoor.model.resource.Resource;
import dev.netmoor.model.resource.links.Redirect;
import dev.netmoor.model.resource.ports.LoopbackGuard;
import dev.netmoor.model.resource.tables.Ruleset;
import java.util.HexFormat;
import java.util.Random;
import java.util.Set;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class CodecsTest {
    @Property(seed = "7", tries = 200)
    void everyResourceComesBackFromItsElement(@ForAll Random random) {
        for (Resource resource : Samples.oneOfEachKind(random)) {
            Codec<?> codec = Codecs.of(resource);
            Element element = codec.encode(resource);

            assertThat(Codecs.ofSet(element.set()).orElseThrow().decode(element))
                    .isEqualTo(resource);
            assertThat(new Script()
                            .create(new FixedRules(Ruleset.Table.holding(resource), Set.of()))
                            .text())
                    .contains(" " + element.set() + " { type");
        }
    }

    @ParameterizedTest
    @CsvSource({"5432/tcp, 172.17.0.3, 5432", "53/udp, 127.0.0.109, 109", "65535/sctp, 10.0.0.1, 1"})
    void aRedirectInAContainerComesBackFromItsElement(String port, String target, int targetPort) {
        Redirect redirect = new Redirect(
                new Binding(IpAddress.parse("127.0.0.1"), Ports.parse(port)), IpAddress.parse(target), targetPort);
        Element element = Codecs.of(redirect).encode(redirect);

        assertThat(Codecs.ofSet(element.set()).orElseThrow().decode(element)).isEqualTo(redirect);
        Script script = new Script();
        script.add(redirect);
        assertThat(script.text()).contains("redirects", target + " . " + targetPort);
    }

    @Test
    void fieldsAreReadFromPaddedRegisters() {
        int addressProtocolPort = 7 << 12 | 12 << 6 | 13;
        HexFormat hex = HexFormat.of();

        assertThat(FieldType.read(
                        addressProtocolPort,
                        hex.parseHex("0a000001110000001f400000"),
                        hex.parseHex("0a00000111000000ffff0000")))
                .containsExactly(IpAddress.parse("10.0.0.1"), Traffic.of(Ports.parse("8000-65535/udp")));
    }

    @ParameterizedTest
    @ValueSource(strings = {"a\"; flush", "br*", "a\\b", "", "sixteen-letters-"})
    void aDeviceNameNeverBecomesSyntax(String name) {
        assertThatThrownBy(() -> new Script().add(new LoopbackGuard(name)))
                .hasMessageContaining("cannot name the device");
    }

    @Test
    void aMissingLibraryNamesThePackage() {
        assertThatThrownBy(() -> Libnftables.load("libabsent.so.1"))
                .hasMessage("libabsent.so.1 cannot be loaded; "
                        + "install the package libnftables1 (Debian, Ubuntu) or nftables (others)");
    }
}
