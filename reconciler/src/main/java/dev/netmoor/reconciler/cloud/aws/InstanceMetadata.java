package dev.netmoor.reconciler.cloud.aws;

import com.google.common.base.CharMatcher;
import dev.netmoor.model.net.IpAddress;
import dev.netmoor.model.problem.ProblemCode;
import dev.netmoor.reconciler.cloud.CloudException;
import java.util.List;
import java.util.Objects;
import software.amazon.awssdk.core.exception.SdkException;
import software.amazon.awssdk.regions.internal.util.EC2MetadataUtils;

/** Asks EC2's instance metadata service, at the endpoint that the SDK's settings give. */
final class InstanceMetadata {
    private static final String INTERFACES = "/latest/meta-data/network/interfaces/macs/";

    private InstanceMetadata() {}

    /** Returns the ID of the network interface that has the address. */
    static String interfaceWith(IpAddress address) {
        try {
            return linesAt(INTERFACES).stream()
                    .map(mac -> INTERFACES + CharMatcher.is('/').removeFrom(mac.strip()) + "/")
                    .filter(device -> linesAt(device + "local-ipv4s").contains(address.toString()))
                    .flatMap(device -> linesAt(device + "interface-id").stream())
                    .findFirst()
                    .orElseThrow(() -> new CloudException(
                            ProblemCode.CLOUD_REFUSED,
                            "no network interface of this instance has the node's address " + address,
                            "correct address under cluster"));
        } catch (SdkException failure) {
            throw new CloudException(
                    ProblemCode.CLOUD_UNAVAILABLE,
                    "the instance metadata does not say which network interface this host has",
                    "turn the metadata service on, or state interface under cluster.aws");
        }
    }

    /** The SDK finds the region with the same class. */
    private static List<String> linesAt(String path) {
        return Objects.requireNonNullElse(EC2MetadataUtils.getItems(path), List.of());
    }
}
