package dev.netmoor.it.networks;

import static dev.netmoor.it.fixtures.OwnNetworks.assertNoneAnswered;
import static dev.netmoor.it.fixtures.OwnNetworks.on;
import static dev.netmoor.it.lab.Eventually.eventually;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.netmoor.it.lab.Container;
import dev.netmoor.it.lab.Eventually;
import dev.netmoor.it.lab.Host;
import dev.netmoor.it.lab.HostOption;
import dev.netmoor.it.lab.HostWith;
import dev.netmoor.it.lab.Scenario;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Order;
import org.junit.jupiter.api.Tag;

/** The services are Debian's own, and their tokens expire several times during each scenario. */
@Order(1)
@Tag("long")
@HostWith(HostOption.NO_DAEMON)
class NeutronIT {
    private static final String POLICY =
            "version: 1\nopenstack: {cloud: lab}\nnetworks: {tenant: {type: neutron, neutron-network: private}}\n";

    private Host host;
    private String network;
    private Container server;
    private Container client;

    @Scenario
    void containersArePortsOfTheLinuxBridgeAgent(Host given) {
        start(given, "linuxbridge");
        var foreign = call(
                        "POST",
                        "ports",
                        "{'port': {'network_id': '%s', 'device_owner': 'netmoor:container', 'device_id': 'netmoor-other'}}"
                                .formatted(network))
                .at("/port/id")
                .asText();

        aRefusedStartLeavesNoPort();
        aCrashAtAnyMomentLeaksNoPort();
        runningContainersOutlastAnOutageAndARestart();
        aLostStoreCostsNoContainerItsPort();

        client.remove();
        server.remove();
        eventually(
                () -> assertThat(ports()).map(port -> port.path("id").asText()).containsExactly(foreign));
        assertThat(host.exec("ip", "link")).doesNotContain("tap");
        assertThat(host.netmoor().log()
                        + host.netmoor().run("snapshot").orFail()
                        + host.netmoor().status())
                .doesNotContain("secret-of-the-cloud", "gAAAA", "unexpected");
    }

    @Scenario
    void containersArePortsOfTheOpenVswitchAgent(Host given) {
        start(given, "openvswitch");
        assertThat(host.sh("ovs-vsctl list-ports br-int").lines()).hasSize(2);
        anApplicationCredentialWorksOverTlsWithATrustedAuthority();
        aFirewallThatCannotHoldIsNotAccepted();

        client.remove();
        server.remove();
        eventually(() -> assertThat(host.sh("ovs-vsctl list-ports br-int")).isEmpty());
        assertThat(ports()).isEmpty();
    }

    private void start(Host given, String agent) {
        host = given;
        var services = host.spawn("openstack", "openstack-up", agent);
        Eventually.await("OpenStack is up")
                .atMost(Duration.ofMinutes(6))
                .pollInterval(Duration.ofSeconds(1))
                .until(() -> !services.isRunning());
        assertThat(services.awaitExit()).as(services.output()).isZero();
        network = call("POST", "networks", "{'network': {'name': 'private', 'mtu': 1450}}")
                .at("/network/id")
                .asText();
        call(
                "POST",
                "subnets",
                "{'subnet': {'network_id': '%s', 'cidr': '10.50.0.0/24', 'ip_version': 4, 'enable_dhcp': false}}"
                        .formatted(network));
        var group = call("POST", "security-groups", "{'security_group': {'name': 'web'}}")
                .at("/security_group/id")
                .asText();
        call(
                "POST",
                "security-group-rules",
                "{'security_group_rule': {'security_group_id': '%s', 'direction': 'ingress', 'protocol': 'tcp', 'port_range_min': 80, 'port_range_max': 80}}"
                        .formatted(group));
        host.netmoor().writePolicy(POLICY);
        startDaemon();
        eventually(() -> assertThat(host.docker("network", "ls")).contains("tenant"));

        server = on(host, "tenant", "server")
                .label("netmoor.security-groups", "web")
                .serving(80, 81)
                .start();
        client = on(host, "tenant", "client")
                .options("--ip", "10.50.0.77")
                .serving(80)
                .start();
        // The userspace datapath of Open vSwitch leaves the checksums that a veth has put off unfinished.
        List.of(server, client)
                .forEach(each ->
                        each.execFromHost("sh", "-c", "$LAB_CACHE/openstack/usr/sbin/ethtool --offload eth0 tx off"));
        var port = ports().stream()
                .filter(each -> each.at("/fixed_ips/0/ip_address").asText().equals("10.50.0.77"))
                .findFirst()
                .orElseThrow();
        assertThat(port.path("status").asText()).isEqualTo("ACTIVE");
        assertThat(client.exec("ip", "link", "show", "eth0"))
                .contains(port.path("mac_address").asText(), "mtu 1450");

        assertThat(client.connect(server.address(), 80).seenFrom()).isEqualTo(client.address());
        assertNoneAnswered(() -> client.probe(server.address(), 81), () -> server.probe(client.address(), 80));
        assertThat(host.netmoor().run("why", "client", "server:81").err()).contains("security groups");
        host.netmoor().awaitConverged();
        assertThat(ports())
                .allSatisfy(each ->
                        assertThat(each.path("tags")).map(JsonNode::asText).contains("netmoor", "netmoor-host"));
    }

    private void startDaemon() {
        host.netmoor().startUnder("sh", "-c", "OS_CLIENT_CONFIG_FILE=$LAB_DIR/clouds.yaml exec \"$@\"", "sh");
    }

    private void anApplicationCredentialWorksOverTlsWithATrustedAuthority() {
        var user = callService("GET", ":5000/v3/users?name=admin", "")
                .at("/users/0/id")
                .asText();
        var credential = callService(
                        "POST",
                        ":5000/v3/users/" + user + "/application_credentials",
                        "{'application_credential': {'name': 'netmoor', 'secret': 'secret-of-the-application'}}")
                .at("/application_credential/id")
                .asText();
        host.sh("""
                cat >$LAB_DIR/clouds.yaml <<TEXT
                clouds:
                  lab:
                    auth_type: v3applicationcredential
                    auth: {auth_url: "https://127.0.0.1:15000/v3", application_credential_id: "%s", application_credential_secret: secret-of-the-application}
                    interface: internal
                TEXT""".formatted(credential));
        host.netmoor().stop();
        startDaemon();
        host.netmoor().awaitProblem("not from a trusted authority");

        host.sh("echo '    cacert: /run/openstack/ca.pem' >>$LAB_DIR/clouds.yaml");

        on(host, "tenant", "overTls").command("true").runToEnd().orFail();
        host.netmoor().awaitConverged();
        assertThat(host.netmoor().log()).doesNotContain("secret-of-the-application");
    }

    private void aFirewallThatCannotHoldIsNotAccepted() {
        var restricted = on(host, "tenant", "restricted")
                .label("netmoor.egress", "none")
                .command("true")
                .runToEnd();

        assertThat(restricted.err()).contains("does not pass the host");
        eventually(() -> assertThat(ports()).hasSize(2));
    }

    private void aRefusedStartLeavesNoPort() {
        assertThat(on(host, "tenant", "typo")
                        .label("netmoor.security-groups", "wbe")
                        .command("true")
                        .runToEnd()
                        .err())
                .contains("no security group", "wbe");
        assertThat(on(host, "tenant", "twin")
                        .options("--ip", "10.50.0.77")
                        .command("true")
                        .runToEnd()
                        .err())
                .contains("Neutron refuses", "10.50.0.77");
        on(host, "tenant", "prompt")
                .command("sh", "-c", "nc -w 2 " + server.address() + " 80 </dev/null | grep -q server")
                .runToEnd()
                .orFail();
        eventually(() -> assertThat(ports()).hasSize(3));
    }

    /** A claim that Docker has abandoned is kept for two minutes. */
    private void aCrashAtAnyMomentLeaksNoPort() {
        for (var step : List.of("+ port", "~ port", "- port")) {
            int before = host.netmoor().log().length();
            var run =
                    host.spawn("run" + step.charAt(0), "docker", "run", "--rm", "--network=tenant", "busybox", "true");
            Eventually.await(step).until(() -> host.netmoor().log().indexOf("in Neutron: " + step, before) >= 0);
            host.netmoor().kill();
            startDaemon();
            run.awaitExit();
        }
        Eventually.await("no port is left")
                .atMost(Duration.ofMinutes(3))
                .pollInterval(Duration.ofSeconds(2))
                .until(() -> ports().size() == 3);
    }

    private void runningContainersOutlastAnOutageAndARestart() {
        var stream = client.stream(server.address(), 80);
        host.exec(
                "nft",
                "table ip outage { chain out { type filter hook output priority 0; tcp dport 9696 reject with tcp reset; }; }");
        assertThat(on(host, "tenant", "late").command("true").runToEnd().err()).contains("Neutron does not answer");
        host.netmoor().kill();
        startDaemon();
        host.netmoor().awaitProblem("cloud-unavailable");
        host.exec("nft", "delete table ip outage");

        on(host, "tenant", "later").command("true").runToEnd().orFail();
        host.netmoor().awaitConverged();
        assertThat(stream.awaitMore(5).stop().losses()).isEmpty();
    }

    private void aLostStoreCostsNoContainerItsPort() {
        eventually(() -> assertThat(ports()).hasSize(3));
        var before = ports().stream().map(port -> port.path("id")).toList();
        host.netmoor().stop();
        host.sh("rm $NETMOOR_STATE_DIR/state.db*");
        startDaemon();

        host.netmoor().awaitConverged();
        eventually(() -> assertThat(client.connect(server.address(), 80).name()).isEqualTo("server"));
        assertThat(ports()).map(port -> port.path("id")).isEqualTo(before);
    }

    /** The lab's Neutron returns two objects on each page. */
    private List<JsonNode> ports() {
        var all = new ArrayList<JsonNode>();
        for (var page = call("GET", "ports", "").path("ports"); !page.isEmpty(); ) {
            page.forEach(all::add);
            page = call(
                            "GET",
                            "ports?marker=" + all.get(all.size() - 1).path("id").asText(),
                            "")
                    .path("ports");
        }
        return all;
    }

    private JsonNode call(String method, String path, String json) {
        return callService(method, ":9696/v2.0/" + path, json);
    }

    private JsonNode callService(String method, String portAndPath, String json) {
        return host.attempt("openstack-call", method, portAndPath, json.replace('\'', '"'))
                .json();
    }
}
