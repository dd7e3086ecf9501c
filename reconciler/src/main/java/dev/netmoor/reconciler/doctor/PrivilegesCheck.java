package dev.netmoor.reconciler.doctor;

import java.util.stream.Stream;

final class PrivilegesCheck extends Check {
    PrivilegesCheck() {
        super("privileges");
    }

    @Override
    Stream<Finding> faults(Facts facts) {
        return facts.privilege().whyNot().stream().map(why -> error(why.cause(), why.cure()));
    }

    @Override
    String okMessage(Facts facts) {
        return "netmoor may manage networking and enter containers";
    }
}
