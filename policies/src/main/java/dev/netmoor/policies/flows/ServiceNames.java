package dev.netmoor.policies.flows;

import dev.netmoor.model.docker.Container;
import dev.netmoor.model.settings.Key;
import dev.netmoor.policies.parse.setting.Names;
import java.util.Optional;

/** Finds the service under which a container's flows are recorded. */
public final class ServiceNames {
    private ServiceNames() {}

    /** Only labels count, as in a rule's {@code match}. They are also known of a container that no pass has seen. */
    public static Optional<String> of(Container container) {
        return Optional.ofNullable(container.labels().get(Key.SERVICE.label()))
                .map(String::strip)
                .filter(Names::isName)
                .or(container::service);
    }
}
