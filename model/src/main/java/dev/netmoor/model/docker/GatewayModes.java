package dev.netmoor.model.docker;

import com.fasterxml.jackson.annotation.JsonProperty;
import dev.netmoor.model.net.Family;
import java.util.Arrays;
import java.util.List;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;

/**
 * The options of a Docker bridge network that control direct routing to its containers.
 *
 * @param trustedDevices the host devices from which packets may be routed directly to a published port
 * @param masqueradeOff whether the option enable_ip_masquerade is off, which also changes how {@code -p} works
 */
public record GatewayModes(
        @JsonProperty("ipv4") Mode ipv4,
        @JsonProperty("ipv6") Mode ipv6,
        @JsonProperty("trustedDevices") List<String> trustedDevices,
        @JsonProperty("masqueradeOff") boolean masqueradeOff) {
    public static final GatewayModes NAT = new GatewayModes(Mode.NAT, Mode.NAT, List.of(), false);

    public enum Mode {
        @JsonProperty("NAT")
        NAT("nat", 0),
        /** Every port is open to any client that has a route to the container. */
        @JsonProperty("NAT_UNPROTECTED")
        NAT_UNPROTECTED("nat-unprotected", 28),
        /** Docker does no NAT. Published ports and ICMP are open to any client that has a route. */
        @JsonProperty("ROUTED")
        ROUTED("routed", 27),
        /** The host has no address on the bridge. */
        @JsonProperty("ISOLATED")
        ISOLATED("isolated", 28);

        private final String option;
        private final int firstVersion;

        Mode(String option, int firstVersion) {
            this.option = option;
            this.firstVersion = firstVersion;
        }

        private static Mode named(String option) {
            return Arrays.stream(values())
                    .filter(mode -> mode.option.equals(option))
                    .findFirst()
                    .orElse(NAT);
        }
    }

    public GatewayModes {
        trustedDevices = List.copyOf(trustedDevices);
    }

    /**
     * Reads the modes from the options of a bridge network.
     *
     * @param option returns the value of a bridge option such as {@code gateway_mode_ipv4}, or an empty string
     */
    public static GatewayModes fromOptions(UnaryOperator<String> option, boolean masquerade) {
        return new GatewayModes(
                Mode.named(option.apply("gateway_mode_ipv4")),
                Mode.named(option.apply("gateway_mode_ipv6")),
                Stream.of(option.apply("trusted_host_interfaces").split(":", -1))
                        .filter(device -> !device.isEmpty())
                        .toList(),
                !masquerade);
    }

    /** Returns the mode that the network was created with. */
    public Mode in(Family family) {
        return family == Family.IPV4 ? ipv4 : ipv6;
    }

    /** Returns the families in which Docker does NAT. */
    public List<Family> translated() {
        return Stream.of(Family.values())
                .filter(family -> in(family) != Mode.ROUTED)
                .toList();
    }

    /** Returns the mode in force. Docker ignores a mode that was introduced after its own version. */
    public Mode in(Family family, DockerState docker) {
        return docker.majorVersion() >= in(family).firstVersion ? in(family) : Mode.NAT;
    }
}
