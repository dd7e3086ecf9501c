package dev.netmoor.policies.explain;

import static java.util.Objects.requireNonNull;

import dev.netmoor.model.desired.DesiredResource;
import dev.netmoor.model.net.Direction;
import dev.netmoor.model.net.Family;
import dev.netmoor.model.problem.Provenance;
import dev.netmoor.model.resource.firewall.AuditedAddress;
import dev.netmoor.model.resource.firewall.Cutoff;
import dev.netmoor.model.resource.firewall.DefaultDeny;
import dev.netmoor.model.resource.firewall.HostDefaultDeny;
import dev.netmoor.model.settings.Key;
import dev.netmoor.policies.topology.EndpointAddress;
import dev.netmoor.policies.topology.FirewallSettings;
import dev.netmoor.policies.topology.ResolvedContainer;
import java.util.Optional;
import java.util.stream.Stream;

/**
 * Decides what a container's firewall and {@code host.firewall} do with a connection.
 *
 * @param desired the firewall that the policies ask for, whose resources name their settings
 * @param inForce the firewall that decides
 */
record FirewallTracer(FirewallTable desired, FirewallTable inForce) {
    /** Returns nothing unless the filtered end is a container. */
    Optional<Decision> decide(FirewallQuestion question) {
        ResolvedContainer container = question.filtered().container();
        if (container == null) {
            return Optional.empty();
        }
        if (container.isRemote()) {
            return Optional.of(new Decision(true, unset(question), TraceResult.REFERRAL));
        }
        if (inForce.provenanceOf(Cutoff.of(question.address())).isPresent()) {
            return Optional.of(Decision.ofKernel(false, container, "it is cut off until its firewall is in force"));
        }
        Decision intended = decideBy(desired, question);
        boolean allowed = decideBy(inForce, question).allows();
        if (allowed == intended.allows()) {
            return Optional.of(intended);
        }
        boolean hasRules = inForce.provenanceOf(new DefaultDeny(question.direction(), question.address()))
                .isPresent();
        return Optional.of(
                allowed && !hasRules
                        ? notInForce(intended.provenance())
                        : Decision.ofKernel(
                                allowed, container, (allowed ? "it still allows " : "it does not allow ") + question));
    }

    /** {@code outbound: closed} goes by devices and exempts no link-local address, so it keeps every one from the host. */
    Optional<Decision> linkLocalClosure(TraceEnd client) {
        return inForce.provenanceOf(new HostDefaultDeny(Direction.OUTBOUND, Family.IPV6))
                .map(provenance -> new Decision(
                        false,
                        provenance.forContainer(
                                requireNonNull(client.container()).name()),
                        "outbound is closed to link-local addresses"));
    }

    /** Returns the setting that stops a container from using any address but its own at this endpoint, if one does. */
    Optional<Provenance> addressBinding(EndpointAddress endpoint) {
        return Stream.of(Direction.values())
                .filter(direction ->
                        inForce.provenanceOf(new AuditedAddress(endpoint.ip())).isEmpty())
                .map(direction -> new DefaultDeny(direction, endpoint.ip()))
                .filter(deny -> inForce.provenanceOf(deny).isPresent())
                .flatMap(deny -> desired.provenanceOf(deny).stream())
                .findFirst();
    }

    private static Decision decideBy(FirewallTable table, FirewallQuestion question) {
        Decision enforced = enforcedBy(table, question);
        return enforced.allows()
                        || table.provenanceOf(new AuditedAddress(question.address()))
                                .isEmpty()
                ? enforced
                : new Decision(true, enforced.provenance(), enforced.text() + ", but the firewall only audits");
    }

    private static Decision enforcedBy(FirewallTable table, FirewallQuestion question) {
        Optional<Provenance> stated = question.container().provenance(Key.firewallFor(question.direction()));
        if (!question.endpoint().network().isRoutedByHost()) {
            return new Decision(
                    true,
                    unset(question),
                    stated.isPresent() ? "not enforced on that network" : "not set, so all is open");
        }
        Optional<Decision> drop = table.closedBy(question)
                .map(provenance -> closed(provenance, question))
                .or(() -> table.denyRuleFor(question)
                        .map(rule -> new Decision(false, rule.provenance(), "denies " + textOf(rule, question))));
        if (drop.isPresent()) {
            return drop.get();
        }
        Optional<Provenance> firstSetting =
                new FirewallSettings(question.container()).firstSetting(question.direction());
        Optional<Provenance> defaultDeny =
                table.provenanceOf(new DefaultDeny(question.direction(), question.address()));
        if (stated.isEmpty() && firstSetting.isPresent()) {
            return table.dropsAtProxy(question)
                    ? new Decision(false, firstSetting.get(), "denies " + question)
                    : new Decision(true, firstSetting.get(), "no item denies " + question);
        }
        if (defaultDeny.isEmpty()) {
            return stated.map(FirewallTracer::notInForce)
                    .orElseGet(() -> new Decision(true, unset(question), openText(table, question)));
        }
        return table.allowRuleFor(question)
                .map(rule -> new Decision(true, rule.provenance(), textOf(rule, question)))
                .orElseGet(() -> new Decision(false, defaultDeny.get(), "no item allows " + question));
    }

    private static Decision closed(Provenance provenance, FirewallQuestion question) {
        return new Decision(
                false,
                provenance.forContainer(question.container().name()),
                question.direction() + " is closed, and it has no " + Key.firewallFor(question.direction()));
    }

    private static String openText(FirewallTable table, FirewallQuestion question) {
        if (table.provenanceOf(new HostDefaultDeny(
                        question.direction(), question.address().family()))
                .isEmpty()) {
            return "not set, so all is open";
        }
        return question.direction() == Direction.INBOUND
                ? "not set, so it is open to this host and its containers"
                : "not set, so it reaches its own networks and its links";
    }

    /** A resource that was read from the kernel does not know its item. */
    private static String textOf(DesiredResource rule, FirewallQuestion question) {
        return rule.item() == null ? question.toString() : rule.item().setting().toString();
    }

    private static Decision notInForce(Provenance setting) {
        return new Decision(true, setting, "not in force, so all is open");
    }

    private static Provenance unset(FirewallQuestion question) {
        return Provenance.of(
                question.container().name(),
                Key.firewallFor(question.direction()).toString());
    }
}
