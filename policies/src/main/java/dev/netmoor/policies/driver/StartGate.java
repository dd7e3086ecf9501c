package dev.netmoor.policies.driver;

import dev.netmoor.model.desired.Desired;
import dev.netmoor.model.desired.Restriction;
import dev.netmoor.model.docker.Container;
import dev.netmoor.model.docker.Network;
import dev.netmoor.model.plan.Enforcement;
import dev.netmoor.model.plan.Observed;
import dev.netmoor.model.problem.ErrorDetail;
import dev.netmoor.model.problem.Problem;
import dev.netmoor.model.problem.Provenance;
import dev.netmoor.model.resource.Resource;
import dev.netmoor.model.resource.Subsystem;
import dev.netmoor.model.settings.Key;
import dev.netmoor.model.settings.Origin;
import dev.netmoor.model.settings.Settings;
import dev.netmoor.model.text.BadInputException;
import dev.netmoor.model.text.Text;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Lets a container start only once the kernel is seen to hold the rules that it depends on.
 *
 * @param network the network of netmoor's that it is joining, or null if the runtime asks
 * @param dockerMayPublish whether it is also to be on a network where Docker itself publishes ports. Docker may then
 *     hold them for now, and chooses the network that gets them only after this one is joined.
 */
public record StartGate(Container container, @Nullable Network network, Desired desired, boolean dockerMayPublish) {
    /** Throws {@link BadInputException} if the container must not start. */
    public void check(Observed host, List<Problem> problems) {
        Set<Provenance> settings = settings();
        // An error goes first, because it tells why.
        for (Problem problem : problems) {
            if (problem.isError() && settings.stream().anyMatch(setting -> isAbout(problem, setting))) {
                throw new BadInputException(problem.place() + ": " + problem.cause(), problem.cure());
            }
        }
        ErrorDetail unreadable = host.unreadable().get(Subsystem.NFTABLES);
        List<Restriction> restrictions = desired.restrictions().stream()
                .filter(restriction ->
                        container.name().equals(restriction.provenance().container()))
                .toList();
        if (unreadable != null && !restrictions.isEmpty()) {
            throw new BadInputException(
                    restrictions.get(0).provenance().place() + ": " + unreadable.cause(), unreadable.cure());
        }
        Enforcement enforcement = new Enforcement(desired, host.ours());
        restrictions.forEach(restriction -> require(restriction.provenance(), enforcement.lackedBy(restriction)));
        settings.forEach(setting -> require(setting, enforcement.lackedBy(setting)));
    }

    /** Returns the container's network, its firewall, and the ports that it asked Docker for. */
    private Set<Provenance> settings() {
        Set<Provenance> sources = new LinkedHashSet<>();
        if (network != null) {
            sources.add(Provenance.ofNetwork(null, network));
            sources.add(Provenance.ofNetwork(container.name(), network));
        }
        Settings settings = desired.settingsOf(container);
        Stream.of(Key.ALLOW, Key.EGRESS, Key.DENY)
                .forEach(key ->
                        Provenance.ofSetting(container.name(), key, settings).ifPresent(sources::add));
        settings.items().stream()
                .filter(item -> item.setting().key().filters()
                        || (item.origin().source() == Origin.Source.DOCKER_OPTION && !dockerMayPublish))
                .forEach(item -> sources.add(Provenance.ofSetting(container.name(), item)));
        return sources;
    }

    private static boolean isAbout(Problem problem, Provenance setting) {
        return Objects.equals(problem.container(), setting.container())
                && problem.source().equals(setting.source());
    }

    /** Throws {@link BadInputException} if the kernel lacks a resource of that setting. */
    public static void require(Provenance setting, Optional<Resource> lacked) {
        lacked.ifPresent(resource -> {
            throw new BadInputException(
                    setting.place() + ": the kernel lacks '" + Text.printable(resource.toString()) + "'",
                    "see netmoor status, and try again");
        });
    }
}
