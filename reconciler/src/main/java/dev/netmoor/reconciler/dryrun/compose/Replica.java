package dev.netmoor.reconciler.dryrun.compose;

import com.google.common.collect.Maps;
import dev.netmoor.model.docker.Container;
import dev.netmoor.model.docker.Network;
import dev.netmoor.model.net.Family;
import dev.netmoor.model.net.IpAddress;
import dev.netmoor.model.net.Ports;
import dev.netmoor.model.settings.Setting;
import dev.netmoor.policies.compose.ComposeProject;
import dev.netmoor.reconciler.dryrun.snapshot.WithheldValues;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** One container of a Compose service, with its networks resolved. */
record Replica(
        String project,
        ComposeProject.Service service,
        int number,
        List<Attachment> attachments,
        Container.NetworkMode mode,
        @Nullable String ownerName,
        Map<String, String> links) {
    private static final String COMPOSE_LABELS = "com.docker.compose.";

    /** The container's attachment to a network, with the static addresses from the file. */
    record Attachment(Network network, List<ComposeProject.Located<IpAddress>> fixed) {}

    static List<Replica> allOf(ComposeProject project, ProjectNetworks networks) {
        Map<String, List<String>> members = project.services().stream()
                .collect(Collectors.toMap(ComposeProject.Service::name, ComposeProject.Service::containerNames));
        List<Replica> replicas = new ArrayList<>();
        for (ComposeProject.Service service : project.services()) {
            String mode =
                    service.networkMode() == null ? "" : service.networkMode().value();
            String owner = ownerIn(mode, members);
            Container.NetworkMode kind = owner != null
                    ? Container.NetworkMode.SHARED
                    : mode.equals("host") ? Container.NetworkMode.HOST : Container.NetworkMode.OWN;
            List<Attachment> attachments = kind != Container.NetworkMode.OWN || mode.equals("none")
                    ? List.of()
                    : attachmentsOf(service, mode, networks);
            for (int number = 1; number <= service.containerNames().size(); number++) {
                replicas.add(new Replica(
                        project.name(),
                        service,
                        number,
                        attachments,
                        kind,
                        owner,
                        linksOf(project.name(), service, number, members)));
            }
        }
        return replicas;
    }

    private static @Nullable String ownerIn(String mode, Map<String, List<String>> members) {
        String named = mode.substring(mode.indexOf(':') + 1);
        if (mode.startsWith("service:")) {
            return members.getOrDefault(named, List.of()).stream().findFirst().orElse(named);
        }
        return mode.startsWith("container:") ? named : null;
    }

    /** The result is in Docker's order, in which the first attachment has the default route. */
    private static List<Attachment> attachmentsOf(
            ComposeProject.Service service, String mode, ProjectNetworks networks) {
        if (!mode.isEmpty()) {
            return List.of(new Attachment(networks.named(mode.equals("default") ? "bridge" : mode), List.of()));
        }
        return service.networks().stream()
                .map(attachment -> new Attachment(networks.withKey(attachment.network()), attachment.addresses()))
                .sorted(Comparator.comparing((Attachment attachment) ->
                                -familiesOf(attachment.network()).size())
                        .thenComparing(attachment -> attachment.network().name()))
                .toList();
    }

    static List<Family> familiesOf(Network network) {
        return network.subnets().stream()
                .map(subnet -> subnet.block().family())
                .distinct()
                .sorted()
                .toList();
    }

    /** Compose gives each link two more aliases, which end in the number of the linking container. */
    private static Map<String, String> linksOf(
            String project, ComposeProject.Service service, int number, Map<String, List<String>> members) {
        Map<String, String> links = new HashMap<>();
        for (ComposeProject.Link link : service.links()) {
            for (String target : members.getOrDefault(link.service(), List.of())) {
                Stream.of(link.alias(), link.service() + "-" + number, project + "-" + link.service() + "-" + number)
                        .forEach(alias -> links.put(alias, target));
            }
        }
        return links;
    }

    String name() {
        return service.containerNames().get(number - 1);
    }

    Map<String, String> labels() {
        Map<String, String> labels =
                new HashMap<>(Maps.transformValues(service.labels(), ComposeProject.Located::value));
        labels.putAll(Map.of(
                Container.PROJECT_LABEL,
                project,
                Container.SERVICE_LABEL,
                service.name(),
                Container.NUMBER_LABEL,
                Integer.toString(number),
                Container.ONE_OFF_LABEL,
                "False"));
        return labels;
    }

    List<Ports> exposed() {
        return Stream.concat(
                        service.expose().stream(),
                        service.ports().stream().map(port -> port.value().containerPorts()))
                .toList();
    }

    /** Docker publishes no ports for a container without an external bridge network. */
    List<ComposeProject.Located<Setting.Publish>> ports() {
        return attachments.stream()
                        .anyMatch(attachment -> attachment.network().bridge() != null
                                && !attachment.network().internal()
                                && !attachment.network().isNetmoorNetwork())
                ? service.ports()
                : List.of();
    }

    List<String> requestedPorts() {
        return service.ports().stream().map(port -> port.value().toString()).toList();
    }

    /** Returns whether Compose would keep this container. A value that the snapshot withholds counts as unchanged. */
    boolean matches(Container present) {
        return present.isRunning()
                && present.image().equals(service.image())
                && present.networkMode() == mode
                && hasHostnameOf(present)
                && present.dockerLinks().keySet().equals(links.keySet())
                && present.environment()
                        .keySet()
                        .containsAll(service.environment().keySet())
                && Ports.merged(Stream.concat(present.exposed().stream(), exposed().stream())
                                .toList())
                        .equals(present.exposed())
                && hasLabelsOf(present)
                && hasAttachmentsOf(present)
                && DockerPorts.areAsStated(present.dockerPorts(), ports());
    }

    /** Docker chooses the hostname if the file states none, and the snapshot of an earlier release has none. */
    private boolean hasHostnameOf(Container present) {
        return service.hostname() == null
                || present.hostname() == null
                || service.hostname().equals(present.hostname());
    }

    private boolean hasLabelsOf(Container present) {
        Map<String, String> all = new HashMap<>(present.imageLabels());
        all.putAll(present.labels());
        return present.labels().keySet().stream()
                        .allMatch(label -> label.startsWith(COMPOSE_LABELS)
                                || service.labels().containsKey(label))
                && service.labels().entrySet().stream()
                        .allMatch(label -> Optional.ofNullable(all.get(label.getKey()))
                                .filter(value -> WithheldValues.isWithheld(value)
                                        || value.equals(label.getValue().value()))
                                .isPresent());
    }

    private boolean hasAttachmentsOf(Container present) {
        return present.endpoints().size() == attachments.size()
                && attachments.stream()
                        .allMatch(attachment -> present.endpoints().stream()
                                .anyMatch(endpoint -> endpoint.networkId()
                                                .equals(attachment.network().id())
                                        && attachment.fixed().stream()
                                                .allMatch(address ->
                                                        endpoint.addresses().contains(address.value()))));
    }
}
