package dev.netmoor.it.firewall;

import static dev.netmoor.it.lab.ProbeResult.ANSWERED;
import static dev.netmoor.it.lab.ProbeResult.TIMED_OUT;
import static org.assertj.core.api.Assertions.assertThat;

import dev.netmoor.it.lab.Client;
import dev.netmoor.it.lab.Host;
import dev.netmoor.it.lab.Scenario;

/** Saves and restores rules as netfilter-persistent does on Debian 11 and Ubuntu 22.04. */
class SavedRulesIT {
    @Scenario
    void rulesThatAnOldIptablesSavedAndRestoredLetTheSamePacketsPass(Host host, Client client) {
        host.run("web").label("netmoor.publish", "8080:80").serving(80).start();
        var db = host.run("db").serving(80).start();
        var stranger = host.run("stranger").on(host.createNetwork("other")).start();
        host.netmoor().awaitConverged();
        host.netmoor().stop();

        // That version cannot read all the rules that a later one wrote for Docker, so only our chain is restored.
        host.sh("""
                old=$LAB_CACHE/iptables-1.8.7/usr
                export LD_LIBRARY_PATH="$(echo "$old"/lib/*-linux-gnu)"
                export XTABLES_LIBDIR="$LD_LIBRARY_PATH/xtables"
                "$old"/sbin/iptables-nft-save -t filter | grep -E '^(\\*|COMMIT|(:|-A )DOCKER-USER)' >/run/saved
                "$old"/sbin/iptables-nft-restore --noflush </run/saved
                """);

        assertThat(client.probe(host.address(), 8080)).isEqualTo(ANSWERED);
        host.sh("iptables -t raw -F PREROUTING"); // Docker 28 drops here too, which would hide an open DOCKER-USER.
        assertThat(stranger.probe(db.address(), 80)).isEqualTo(TIMED_OUT);
    }
}
