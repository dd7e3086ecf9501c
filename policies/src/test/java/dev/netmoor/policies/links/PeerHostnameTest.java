package dev.netmoor.policies.links;

import static org.assertj.core.api.Assertions.assertThat;

import dev.netmoor.policies.TestHost;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class PeerHostnameTest {
    private final TestHost host = new TestHost();

    @Test
    void theHostnameStandsBetweenTheAliasAndTheNameAsInDockersLink() {
        host.run("db").hostname("pg.example.org");
        host.run("web", "netmoor.links=db:database");

        assertThat(host.hosts("web")).containsExactly("172.17.0.2 database pg.example.org db");
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "a b",
                "a\n10.6.6.6 bank",
                "a#b",
                "# END netmoor",
                "é",
                "LocalHost",
                "ip6-loopback",
                "WWW",
                "db",
                "database"
            })
    void aHostnameThatIsNoNameOrIsAlreadyInTheFileIsLeftOut(String hostname) {
        host.run("db").hostname(hostname);
        host.run("web", "netmoor.links=db:database").hostname("www");

        assertThat(host.hosts("web")).containsExactly("172.17.0.2 database db");
        assertThat(host.problems()).isEmpty();
    }

    @ParameterizedTest
    @ValueSource(strings = {"redis", "cache", "api"})
    void aHostnameTakesNoNameFromAnotherEntry(String hostname) {
        host.run("db").hostname(hostname);
        host.run("cache");
        host.run("web", "netmoor.links=db, cache:redis", "netmoor.hosts=api=10.9.0.4");

        assertThat(host.hosts("web")).containsExactly("172.17.0.2 db", "172.17.0.3 redis cache", "10.9.0.4 api");
    }
}
