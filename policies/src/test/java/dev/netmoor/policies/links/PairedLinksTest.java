package dev.netmoor.policies.links;

import static org.assertj.core.api.Assertions.assertThat;

import dev.netmoor.model.desired.ResolvedLink;
import dev.netmoor.model.docker.Health;
import dev.netmoor.model.problem.Problem;
import dev.netmoor.model.problem.ProblemCode;
import dev.netmoor.policies.TestContainer;
import dev.netmoor.policies.TestHost;
import dev.netmoor.policies.commands.LiveCommand;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class PairedLinksTest {
    private final TestHost host = new TestHost();

    @Test
    void eachMemberLinksToItsOwnNumberAndWrapsRound() {
        runClients(5);
        db(1);
        db(2);

        assertThat(partners()).containsExactly("db-1", "db-2", "db-1", "db-2", "db-1");
        assertThat(host.hosts("web-2")).containsExactly("172.17.0.8 database db-2");
        assertThat(host.variables("web-2"))
                .containsEntry("DATABASE_PORT", "tcp://172.17.0.8:5432")
                .doesNotContainKey("DATABASE_1_PORT");

        db(3);
        assertThat(partners()).containsExactly("db-1", "db-2", "db-3", "db-1", "db-2");
    }

    @Test
    void aStoppedPartnerIsWaitedForAndARemovedOneIsReplaced() {
        runClients(4);
        List.of(1, 2, 3).forEach(this::db);
        assertThat(partners()).containsExactly("db-1", "db-2", "db-3", "db-1");

        host.stop("db-2");
        assertThat(partners()).containsExactly("db-1", null, "db-3", "db-1");
        assertThat(host.problems())
                .singleElement()
                .asString()
                .startsWith("pending web-2")
                .contains("member 2 of db, is not running");

        host.remove("db-2");
        assertThat(partners()).containsExactly("db-1", "db-3", "db-3", "db-3");
    }

    @Test
    void aPartnerThatComposeHasCreatedButNotStartedIsWaitedFor() {
        runClients(2);
        db(1);
        db(2).stop();

        assertThat(partners()).containsExactly("db-1", null);
    }

    @Test
    void anUnhealthyPartnerIsWaitedFor() {
        runClients(2);
        db(1);
        db(2).being(Health.STARTING);

        assertThat(partners()).containsExactly("db-1", null);
        assertThat(host.desired().problems()).extracting(Problem::code).containsExactly(ProblemCode.PEER_UNHEALTHY);
    }

    @Test
    void aContainerOutsideAnyServiceCountsAsItsOnlyMember() {
        db(1);
        db(2);
        host.run("cache");
        host.run("job");

        assertThat(host.command(LiveCommand.Verb.LINK, "job", "db PAIRED", "cache paired"))
                .isEmpty();
        assertThat(partners()).containsExactly("db-1", "cache");
        assertThat(host.command(LiveCommand.Verb.UNLINK, "job", "db")).isEmpty();
        assertThat(partners()).containsExactly("cache");
    }

    @ParameterizedTest
    @CsvSource({"db piared, did you mean", "db cache, put commas between links", "label:a=b:db paired, name the service"
    })
    void aMistakeIsExplained(String item, String cure) {
        host.run("web", "netmoor.links=" + item);

        assertThat(host.problems())
                .singleElement()
                .asString()
                .startsWith("error")
                .contains(cure);
    }

    private void runClients(int count) {
        for (int number = 1; number <= count; number++) {
            host.run("web-" + number, "netmoor.links=db:database paired").service("shop", "web", number);
        }
    }

    private TestContainer db(int number) {
        return host.run("db-" + number).service("shop", "db", number).exposing("5432");
    }

    private List<String> partners() {
        return host.desired().links().stream().map(ResolvedLink::target).toList();
    }
}
