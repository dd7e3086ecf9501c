package dev.netmoor.actuators.files;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;

import dev.netmoor.model.resource.dns.ResolvConf;
import java.util.List;
import java.util.Random;
import java.util.stream.Collectors;
import net.jqwik.api.Example;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;

class ResolverTextTest {
    private static final List<String> PIECES = List.of(
            "nameserver 10.0.0.1",
            "  nameserver\tfe80::1%eth0 # near",
            "search a.example",
            "options ndots:2",
            "# nameserver 9.9.9.9",
            "\n",
            "\n",
            "\r\n",
            "\u00ff");

    @Example
    void theServersBehindDockersResolverAreReadFromItsNote() {
        String text = "nameserver 127.0.0.11\n# ExtServers: [host(127.0.0.53) 10.0.0.2 host(fe80::1%eth0) fd00::53]\n";

        assertThat(new ResolverText(text.getBytes(ISO_8859_1)).externalServers())
                .hasToString("[127.0.0.53, 10.0.0.2, fd00::53]");
    }

    @Property(seed = "3", tries = 300)
    void whateverDockerWroteComesBackByteForByte(@ForAll Random random) {
        byte[] dockerFile = random.ints(random.nextInt(12), 0, PIECES.size())
                .mapToObj(PIECES::get)
                .collect(Collectors.joining())
                .getBytes(ISO_8859_1);
        ResolverText ours = new ResolverText(new ResolverText(dockerFile).rewritten());

        assertThat(ours.servers()).containsExactly(ResolvConf.NETMOOR.server());
        assertThat(ours.isIntact()).isTrue();
        assertThat(ours.restored()).isEqualTo(dockerFile);
        assertThat(new ResolverText(
                                (new String(new ResolverText(dockerFile).rewritten(), ISO_8859_1) + "\nsearch mine\n")
                                        .getBytes(ISO_8859_1))
                        .isIntact())
                .isFalse();
    }
}
