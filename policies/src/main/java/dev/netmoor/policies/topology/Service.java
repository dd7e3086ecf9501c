package dev.netmoor.policies.topology;

import dev.netmoor.model.desired.ResolvedService;
import dev.netmoor.model.inventory.Lease;
import dev.netmoor.model.net.Binding;
import dev.netmoor.model.net.PortRange;
import dev.netmoor.model.settings.Key;
import java.util.List;
import java.util.SortedMap;
import java.util.stream.Stream;

/**
 * The running replicas of one Compose service, or the containers that have the same {@code service} setting.
 *
 * @param project empty if it has none
 * @param byNumber never empty
 */
public record Service(String name, String project, SortedMap<Integer, ResolvedContainer> byNumber) {
    /** This name identifies the service from any project. */
    public String qualifiedName() {
        return qualified(name, project);
    }

    public static String qualified(String name, String project) {
        return project.isEmpty() ? name : name + "." + project;
    }

    public List<ResolvedContainer> members() {
        return List.copyOf(byNumber.values());
    }

    public List<ResolvedContainer> healthy() {
        return byNumber.values().stream().filter(ResolvedContainer::isHealthy).toList();
    }

    /** The service as {@code status} shows it. */
    public ResolvedService summary(List<Binding> frontends) {
        return new ResolvedService(
                name,
                project,
                frontends,
                byNumber.entrySet().stream()
                        .map(entry -> new ResolvedService.Member(
                                entry.getKey(),
                                entry.getValue().name(),
                                entry.getValue().docker().health()))
                        .toList());
    }

    public Stream<Lease> leases() {
        return byNumber.entrySet().stream()
                .map(entry -> new Lease(
                        entry.getValue().name(),
                        Key.SERVICE,
                        qualifiedName(),
                        PortRange.of(entry.getKey()),
                        entry.getValue().runId()));
    }
}
