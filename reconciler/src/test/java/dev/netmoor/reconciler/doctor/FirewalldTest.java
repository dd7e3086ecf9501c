package dev.netmoor.reconciler.doctor;

import static org.assertj.core.api.Assertions.assertThat;

import dev.netmoor.model.resource.networks.ZoneBinding;
import java.util.List;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class FirewalldTest {
    @ParameterizedTest
    @CsvSource({"nm-backend, docker", "nm-backend2, none", "vethnm+, block", "veth0, none"})
    void aZoneNamesADeviceWhollyOrByItsStart(String device, String zone) {
        var firewalld = new Firewalld(
                true, List.of(member("nm-backend", "docker"), member("vethnm+", "docker"), member("vethn+", "block")));

        assertThat(firewalld
                        .memberFor(device)
                        .map(found -> found.binding().zone())
                        .orElse("none"))
                .isEqualTo(zone);
    }

    private static Firewalld.Member member(String device, String zone) {
        return new Firewalld.Member(new ZoneBinding(device, zone), zone.equals("docker"));
    }
}
