package dev.netmoor.policies.links;

import static org.assertj.core.api.Assertions.assertThat;

import dev.netmoor.model.docker.Container;
import dev.netmoor.model.net.Family;
import dev.netmoor.model.problem.ProblemCode;
import dev.netmoor.model.resource.Resource;
import dev.netmoor.model.resource.links.IsolationException;
import dev.netmoor.model.resource.links.Readiness;
import dev.netmoor.model.resource.tables.Chain;
import dev.netmoor.policies.TestHost;
import java.util.Map;
import org.junit.jupiter.api.Test;

class LinksTest {
    private final TestHost host = new TestHost();

    @Test
    void aLocalhostItemForAnAddressThatNoNetworkLeadsToIsAProblem() {
        TestHost closed = new TestHost().network("inner", "internal");
        closed.run("inside", "netmoor.localhost=203.0.113.7:5432").on("inner");
        closed.run("outside", "netmoor.localhost=203.0.113.7:5432");

        assertThat(closed.desired().problems()).singleElement().satisfies(problem -> {
            assertThat(problem.container()).isEqualTo("inside");
            assertThat(problem.code()).isEqualTo(ProblemCode.PEER_UNREACHABLE);
        });
    }

    @Test
    void aLinkGivesTheAliasAndThePeersNameInBothFamilies() {
        host.network("six", "ipv6");
        host.run("web", "netmoor.links=db:database").on("six");
        host.run("db").on("six");

        assertThat(host.hosts("web")).containsExactly("172.18.0.3 database db", "fd00:18::3 database db");
        assertThat(host.in("web", Readiness.class)).containsExactly(Readiness.READY);
        assertThat(host.onHost(Resource.class)).isEmpty();
    }

    @Test
    void anAbsentPeerIsPending() {
        host.run("web", "netmoor.links=db");

        assertThat(host.problems())
                .containsExactly(
                        "pending web: label netmoor.links: no running container is db; start it, or correct the name");
        assertThat(host.in("web", Readiness.class))
                .containsExactly(new Readiness("waiting: label netmoor.links: no running container is db"));
    }

    @Test
    void variablesFollowDockersRule() {
        host.run("web", "netmoor.links=db:my-db");
        host.run("db", "netmoor.share-env=*").exposing("53/udp", "81", "80").env("A=1", "HOME=/root", "PATH=/bin");

        assertThat(host.variables("web"))
                .containsEntry("MY_DB_PORT", "tcp://172.17.0.3:80")
                .containsEntry("MY_DB_PORT_80_TCP_END", "tcp://172.17.0.3:81")
                .containsEntry("MY_DB_PORT_80_TCP_PORT_START", "80")
                .containsEntry("MY_DB_PORT_53_UDP_PROTO", "udp")
                .containsEntry("MY_DB_NAME", "/web/my-db")
                .containsEntry("MY_DB_ENV_A", "1")
                .containsEntry("NETMOOR_CONTAINER", "web")
                .hasSize(1 + 3 * 4 + 4 + 1 + 1 + 1);
    }

    @Test
    void onlySharedVariablesAreSeenOrKept() {
        host.run("web", "netmoor.links=db").env("TOKEN=secret");
        host.run("db", "netmoor.share-env=PG_*").env("PG_DB=app", "PASSWORD=secret");

        assertThat(host.variables("web")).containsOnlyKeys("DB_NAME", "DB_ENV_PG_DB", "NETMOOR_CONTAINER");
        assertThat(host.inventory()
                        .docker()
                        .withEach(each ->
                                new SharedVariablesOnly(each, host.desired().settingsOf(each)).compute())
                        .containers())
                .map(Container::environment)
                .containsExactly(Map.of("PG_DB", "app"), Map.of());
    }

    @Test
    void everyNameIsOneThatAShellCanRead() {
        host.run("web", "netmoor.links=db:1.db");
        host.run("db", "netmoor.share-env=*").env("a.b$(x)=1");

        assertThat(host.variables("web")).containsOnlyKeys("_1_DB_NAME", "_1_DB_ENV_a_b__x_", "NETMOOR_CONTAINER");
    }

    @Test
    void aPlainDockerLinkGetsVariablesOnlyWhenItAsks() {
        host.run("db").exposing("5432");
        host.run("asks", "netmoor.docker-links=on").dockerLink("db", "pg");
        host.run("silent").dockerLink("db", "pg");

        assertThat(host.variables("asks")).containsEntry("PG_PORT", "tcp://172.17.0.2:5432");
        assertThat(host.hosts("asks")).isEmpty();
        assertThat(host.in("silent", Resource.class)).isEmpty();
    }

    @Test
    void acrossNetworksJustTheExposedPortsOpenOneWay() {
        host.network("back", "");
        host.hasChain(Family.IPV4, Chain.Name.DOCKER_USER);
        host.run("web", "netmoor.links=db").exposing("80");
        host.run("db").on("back").exposing("5432", "5433");

        assertThat(host.onHost(Resource.class))
                .containsExactlyInAnyOrder(
                        "passage 172.17.0.2 -> 172.18.0.3:5432-5433/tcp",
                        "nftables table inet netmoor",
                        "nftables rules for isolation",
                        "known bridge br-back",
                        "known bridge br-bridge",
                        "known subnet 172.17.0.0/16",
                        "known subnet 172.18.0.0/16",
                        "accept rule in IPv4 filter DOCKER-USER");
        assertThat(host.in("db", Resource.class)).isEmpty();
    }

    @Test
    void aPeerOnAnInternalNetworkGetsARouteBack() {
        host.network("back", "internal");
        host.run("web", "netmoor.links=db");
        host.run("db").on("back").exposing("5432");

        assertThat(host.routes("db")).containsExactly("route 172.17.0.2/32 via 172.18.0.1");
        assertThat(host.routes("web")).isEmpty();
    }

    @Test
    void aSharedNetworkThatLetsThemTalkIsPreferred() {
        host.network("closed", "no-icc").network("open", "");
        host.run("web", "netmoor.links=db").on("closed", "open");
        host.run("db").on("closed", "open").exposing("5432");

        assertThat(host.hosts("web")).containsExactly("172.19.0.3 db");
        assertThat(host.onHost(IsolationException.class)).isEmpty();
    }

    @Test
    void anIsolatedPeerWithNoPortIsAnError() {
        host.network("closed", "no-icc");
        host.run("web", "netmoor.links=db").on("closed");
        host.run("db").on("closed");

        assertThat(host.problems())
                .singleElement()
                .asString()
                .startsWith("error web")
                .contains("--expose");
    }

    @Test
    void peersOnTheHostsOrAnothersNetworkHaveThatAddress() {
        host.run("web", "netmoor.links=metrics,torrent");
        host.run("metrics").onHostNetwork();
        host.run("vpn");
        host.run("torrent").sharing("vpn");

        assertThat(host.hosts("web")).containsExactly("172.17.0.1 metrics", "172.17.0.4 torrent");
    }

    @Test
    void aServiceIsSoughtInTheOwnProjectAndNeverSilentlyInAnother() {
        host.run("shop-web-1", "netmoor.links=db,db.common:shared").service("shop", "web", 1);
        host.run("common-db-1").service("common", "db", 1);
        assertThat(host.hosts("shop-web-1")).containsExactly("172.17.0.3 shared shared-1 common-db-1");

        host.run("shop-db-10").service("shop", "db", 10);
        host.run("shop-db-2").service("shop", "db", 2);
        assertThat(host.hosts("shop-web-1")).contains("172.17.0.5 db db-2 shop-db-2");
    }

    @Test
    void thePolicyFileBeatsALabelForAnAlias() {
        host.policy("containers: [{match: {name: 'w*', image: example/app}, links: ['new:db']}]");
        host.run("web", "netmoor.links=old:db");
        host.run("old");
        host.run("new");

        assertThat(host.hosts("web")).containsExactly("172.17.0.4 db new");
        assertThat(host.problems())
                .singleElement()
                .asString()
                .contains("label netmoor.links", "loses its alias to new:db (policy.yaml:2)");
    }

    @Test
    void aContainerWhoseAddressHasPassedToALaterOneIsTakenForDead() {
        host.run("web", "netmoor.links=db");
        host.run("db").at(9);
        host.run("stranger").at(9);

        assertThat(host.hosts("web")).isEmpty();
    }

    @Test
    void labelsOfTheImageCountOnlyIfThePolicyTrustsThem() {
        host.run("web").imageLabels("netmoor.hosts=api=10.9.0.4");
        assertThat(host.hosts("web")).isEmpty();
        assertThat(host.problems()).singleElement().asString().startsWith("notice web");

        host.policy("trust-image-labels: true");
        assertThat(host.hosts("web")).containsExactly("10.9.0.4 api");
    }
}
