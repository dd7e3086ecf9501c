package dev.netmoor.policies.services;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.netmoor.model.docker.Health;
import dev.netmoor.model.resource.links.IsolationException;
import dev.netmoor.model.resource.links.Redirect;
import dev.netmoor.model.resource.services.BackendBuckets;
import dev.netmoor.model.resource.services.RejectPort;
import dev.netmoor.policies.TestHost;
import java.util.Collections;
import java.util.List;
import java.util.Set;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ServicesTest {
    private final TestHost host = new TestHost();

    @Test
    void aLinkToAServiceNamesEachMemberAndItsOwnNameOnlyTheHealthy() {
        host.run("shop-web-1").service("shop", "web", 1).exposing("80").being(Health.UNHEALTHY);
        host.run("shop-web-2").service("shop", "web", 2).exposing("80");
        host.run("shop-web-3").service("shop", "web", 3).exposing("80");
        host.run("proxy", "netmoor.links=web");

        assertThat(host.hosts("proxy"))
                .containsExactlyInAnyOrder(
                        "172.17.0.2 web-1 shop-web-1",
                        "172.17.0.3 web web-2 shop-web-2",
                        "172.17.0.4 web web-3 shop-web-3");
        assertThat(host.variables("proxy"))
                .containsEntry("WEB_PORT", "tcp://172.17.0.3:80")
                .containsEntry("WEB_1_PORT", "tcp://172.17.0.2:80")
                .containsEntry("WEB_3_PORT", "tcp://172.17.0.4:80");
        assertThat(host.problems()).isEmpty();
    }

    @Test
    void othersWaitForAHealthyMemberButAMemberDoesNot() {
        host.run("node", "netmoor.service=cluster", "netmoor.links=cluster").being(Health.STARTING);
        host.run("client", "netmoor.links=cluster");

        assertThat(host.problems())
                .map(problem -> problem.substring(0, problem.indexOf(':')))
                .containsExactlyInAnyOrder("notice node", "pending client");
        assertThat(host.hosts("client")).containsExactly("172.17.0.2 cluster-1 node");
    }

    @Test
    void aNumberStaysWithItsContainerUntilThatIsRemoved() {
        List.of("red", "green", "blue").forEach(name -> host.run(name, "netmoor.service=web"));
        assertThat(numbers()).containsExactly("1 red", "2 green", "3 blue");

        host.stop("red");
        host.run("amber", "netmoor.service=web");
        host.rename("blue", "navy");
        assertThat(numbers()).containsExactly("2 green", "3 navy", "4 amber");

        host.run("red", "netmoor.service=web");
        host.remove("green");
        assertThat(numbers()).containsExactly("1 red", "3 navy", "4 amber");

        host.run("teal", "netmoor.service=web");
        assertThat(numbers()).containsExactly("1 red", "2 teal", "3 navy", "4 amber");
    }

    @Test
    void bucketsAreEvenAndFewMoveWhenTheServiceGrows() {
        for (int size = 1; size < 50; size++) {
            List<Integer> before = owners(IntStream.rangeClosed(1, size).boxed().toList());
            List<Integer> after =
                    owners(IntStream.rangeClosed(1, size + 1).boxed().toList());
            int newcomer = size + 1;

            assertThat(IntStream.rangeClosed(1, newcomer).map(member -> Collections.frequency(after, member)))
                    .allMatch(count -> Math.abs(count * newcomer - BackendBuckets.BUCKETS) < newcomer);
            assertThat(IntStream.range(0, BackendBuckets.BUCKETS)
                            .filter(bucket -> !before.get(bucket).equals(after.get(bucket))))
                    .allMatch(bucket -> after.get(bucket) == newcomer);
        }
        List<Integer> all = owners(List.of(1, 2, 3, 4));
        List<Integer> withoutSecond = owners(List.of(1, 3, 4));
        assertThat(IntStream.range(0, BackendBuckets.BUCKETS)
                        .filter(bucket -> !all.get(bucket).equals(withoutSecond.get(bucket))))
                .allMatch(bucket -> all.get(bucket) == 2);
        assertThat(Set.copyOf(owners(List.of(900, 901)))).containsExactlyInAnyOrder(900, 901);
    }

    @Test
    void aServicesPortAndAContainersAreOneBook() {
        host.policy("services: {web: {publish: ['80:80', '81:80']}}");
        host.listen("0.0.0.0", "81");
        assertThat(host.onHost(RejectPort.class)).containsExactly("refuse 0.0.0.0:80/tcp");

        host.run("web");
        host.run("late", "netmoor.publish=80:80");
        assertThat(host.onHost(BackendBuckets.class))
                .containsExactly("balance 0.0.0.0:80/tcp, buckets 0-239 -> 172.17.0.2:80");
        assertThat(host.problems())
                .satisfiesExactlyInAnyOrder(
                        problem -> assertThat(problem).contains("late", "service web has the port"),
                        problem -> assertThat(problem).contains("a process on the host"));
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            services: {web: {vip: 10.96.0.10}}                                              | give it vip and ports together
            services: {web: {}}                                                             | nothing to balance
            services: {web: {vip: 127.0.0.1, ports: 80}}                                    | cannot be a virtual IP
            services: {web: {publish: all}}                                                 | name each port
            services: {web: {publish: 1-200}}                                               | more than 100 ports
            services: {web: {publish: 80, afinity: on}}                                     | did you mean "affinity"
            services: {a: {vip: 10.96.0.1, ports: 80}, b: {vip: 10.96.0.1, ports: '80:81'}} | already a port of a
            host: {dns: {listen: '0.0.0.0:53'}}                                             | not a loopback address
            host: {hosts-file: hosts}                                                       | not the full path
            containers: [{match: {name: a}, localhost: 5432}]                               | does not name a peer and its port
            containers: [{match: {name: a}, localhost: '127.0.0.2:80'}]                     | cannot lead to
            """)
    void mistakesAreRefusedWithTheirCure(String policy, String message) {
        assertThatThrownBy(() -> host.policy(policy))
                .hasMessageContaining("policy.yaml:2")
                .hasMessageContaining(message);
    }

    @Test
    void localhostOpensJustItsPortThroughDockersIsolation() {
        host.network("back", "");
        host.run("db").on("back").exposing("5432", "22");
        host.run("app", "netmoor.localhost=6543=db:5432, host:53/udp, 6543=other:1");

        assertThat(host.in("app", Redirect.class))
                .map(Object::toString)
                .containsExactly(
                        "redirect 127.0.0.1:6543/tcp -> 172.18.0.2:5432", "redirect 127.0.0.1:53/udp -> 172.17.0.1:53");
        assertThat(host.onHost(IsolationException.class)).containsExactly("passage 172.17.0.3 -> 172.18.0.2:5432/tcp");
        assertThat(host.problems()).singleElement().asString().contains("port 6543/tcp is already 6543=db:5432/tcp");
    }

    private List<String> numbers() {
        return host.desired().services().get(0).members().stream()
                .map(member -> member.number() + " " + member.container())
                .toList();
    }

    private static List<Integer> owners(List<Integer> members) {
        return Buckets.among(members).stream()
                .flatMap(run -> Collections.nCopies(run.last() - run.first() + 1, run.member()).stream())
                .toList();
    }
}
