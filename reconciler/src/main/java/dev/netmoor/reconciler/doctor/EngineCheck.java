package dev.netmoor.reconciler.doctor;

import dev.netmoor.reconciler.source.docker.DockerInfo;
import java.util.stream.Stream;

final class EngineCheck extends Check {
    EngineCheck() {
        super("engine");
    }

    @Override
    Stream<Finding> faults(Facts facts) {
        return facts.docker()
                .whyNot()
                .map(why -> Stream.of(error(why.cause(), why.cure())))
                .orElseGet(() -> faults(facts.docker().get()));
    }

    private Stream<Finding> faults(DockerInfo docker) {
        String version = docker.dockerState().version();
        return Stream.concat(
                when(isOlder(version, 20, 10), error("Docker " + version + " is too old", "use Docker 20.10 or later")),
                when(
                        docker.rootless(),
                        error(
                                "Docker is rootless, so its networks are in a namespace where netmoor does not work",
                                "run dockerd as root, and name its socket with --docker-host")));
    }

    @Override
    String okMessage(Facts facts) {
        return "Docker " + facts.docker().get().dockerState().version();
    }
}
