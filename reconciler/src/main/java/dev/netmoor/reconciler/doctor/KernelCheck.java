package dev.netmoor.reconciler.doctor;

import java.util.stream.Stream;

final class KernelCheck extends Check {
    KernelCheck() {
        super("kernel");
    }

    @Override
    Stream<Finding> faults(Facts facts) {
        if (isOlder(facts.kernelRelease(), 5, 10)) {
            return Stream.of(error("Linux " + facts.kernelRelease() + " is too old", "use Linux 5.10 or later"));
        }
        return facts.missingFeatures().get().entrySet().stream()
                .map(feature -> error(
                        feature.getKey() + " cannot be used: "
                                + feature.getValue().cause(),
                        feature.getValue().cure()));
    }

    @Override
    String okMessage(Facts facts) {
        return "Linux " + facts.kernelRelease() + ", with nftables and conntrack; it loads netmoor's rules";
    }
}
