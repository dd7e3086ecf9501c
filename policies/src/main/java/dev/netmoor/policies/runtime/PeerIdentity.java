package dev.netmoor.policies.runtime;

import com.google.common.collect.Streams;
import dev.netmoor.model.docker.Container;
import dev.netmoor.model.settings.Peer;
import dev.netmoor.model.settings.Setting;
import dev.netmoor.model.settings.Settings;
import java.util.Set;
import java.util.stream.Stream;

/**
 * Tells which peers may stand for a container that does not run yet. It errs towards yes, because the real answer
 * depends on which other containers run.
 *
 * @param networks the names of the networks that it will be on
 */
public record PeerIdentity(Container container, Settings settings, Set<String> networks) {
    boolean mayBe(Peer peer) {
        if (peer instanceof Peer.Named named) {
            return named.name().equals(container.name())
                    || services()
                            .anyMatch(service ->
                                    named.name().equals(service) || named.name().startsWith(service + "."));
        }
        if (peer instanceof Peer.Labelled label) {
            return label.value().equals(container.labels().get(label.key()));
        }
        return peer instanceof Peer.OnNetwork network
                && networks.stream()
                        .anyMatch(name -> name.equals(network.name()) || name.endsWith("_" + network.name()));
    }

    /** Returns whether one of this container's links may lead to the other. */
    public boolean linksTo(PeerIdentity other) {
        return Streams.<Peer>concat(
                        settings.all(Setting.Link.class).stream()
                                .map(item -> item.setting().peer()),
                        settings.all(Setting.Localhost.class).stream()
                                .map(item -> item.setting().peer()),
                        settings.all(Setting.LocalhostAll.class).stream()
                                .map(item -> item.setting().peer()),
                        container.dockerLinks().values().stream().map(Peer.Named::new))
                .anyMatch(other::mayBe);
    }

    private Stream<String> services() {
        return Stream.concat(
                container.service().stream(),
                settings.all(Setting.Membership.class).stream()
                        .map(item -> item.setting().service()));
    }
}
