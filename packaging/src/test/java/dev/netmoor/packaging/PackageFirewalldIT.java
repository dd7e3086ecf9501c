package dev.netmoor.packaging;

import static dev.netmoor.it.lab.Eventually.eventually;
import static dev.netmoor.it.lab.ProbeResult.ANSWERED;
import static dev.netmoor.packaging.Packages.asUser;
import static org.assertj.core.api.Assertions.assertThat;

import dev.netmoor.it.lab.Client;
import dev.netmoor.it.lab.Host;
import dev.netmoor.it.lab.HostOption;
import dev.netmoor.it.lab.HostWith;
import dev.netmoor.it.lab.Scenario;
import org.junit.jupiter.api.Tag;

@Tag("long")
@HostWith({HostOption.NO_DAEMON, HostOption.FIREWALLD})
class PackageFirewalldIT {
    @Scenario
    void theUnitAndTheContainerReachFirewalld(Host host, Client client) {
        host.exec("private-system");
        host.exec("start-systemd");
        Packages.unpackTarball(host);
        host.sh("mkdir /etc/netmoor; echo '{version: 1, networks: {backend: {}}}' >/etc/netmoor/policy.yaml");
        client.serve(443);

        host.sh("systemctl daemon-reload; systemctl start netmoor");
        eventually(() -> assertThat(host.exec(asUser("netmoor", "status"))).contains("converged", "zone docker"));
        var app = host.run("app").options("--network", "backend").start();
        eventually(() -> assertThat(app.probe(client.address(), 443)).isEqualTo(ANSWERED));

        host.sh("systemctl stop netmoor; firewall-cmd --zone docker --remove-interface nm-backend");
        assertThat(app.probe(client.address(), 443)).isNotEqualTo(ANSWERED);
        Packages.buildImage(host);
        // The base image's libnftables is newer than the host's, and would write sets that crash firewalld.
        host.sh("""
                library=$(ldconfig -p | awk '$1 == "libnftables.so.1" {print $NF}')
                echo "services: {netmoor: {volumes: ['$library:$library:ro']}}" |
                DOCKER_DATA_ROOT=/run/lab/docker docker compose --file %s/compose.yaml --file - up --detach
                """.formatted(Packages.HOME));
        eventually(() -> assertThat(app.probe(client.address(), 443)).isEqualTo(ANSWERED));
    }
}
