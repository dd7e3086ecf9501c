package dev.netmoor.policies.suggest;

import dev.netmoor.model.flows.FlowEnd;
import dev.netmoor.model.settings.PolicyFile;
import dev.netmoor.policies.topology.Service;
import java.util.Comparator;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * The containers that share one suggested rule: the members of a service, or the container with a name.
 *
 * @param project null for a name, and for a service that has no project
 */
record Workload(
        PolicyFile.Field field, String name, @Nullable String project) implements Comparable<Workload> {
    private static final Comparator<Workload> ORDER = Comparator.comparing(
                    (Workload workload) -> Objects.toString(workload.project, ""))
            .thenComparing(Workload::name)
            .thenComparing(Workload::field);

    static Workload named(String name) {
        return new Workload(PolicyFile.Field.NAME, name, null);
    }

    static Workload service(String service, @Nullable String project) {
        return new Workload(PolicyFile.Field.SERVICE, service, project);
    }

    boolean isService() {
        return field == PolicyFile.Field.SERVICE;
    }

    boolean has(FlowEnd container) {
        return isService()
                ? name.equals(container.service()) && Objects.equals(project, container.project())
                : name.equals(container.name());
    }

    /** Returns the value of the rule's {@code match}. */
    String match() {
        return "{" + (project == null ? "" : "project: " + YamlWriter.scalar(project) + ", ") + field + ": "
                + YamlWriter.scalar(name) + "}";
    }

    @Override
    public int compareTo(Workload other) {
        return ORDER.compare(this, other);
    }

    /** Returns the name by which a setting in any project refers to it. */
    @Override
    public String toString() {
        return Service.qualified(name, Objects.toString(project, ""));
    }
}
