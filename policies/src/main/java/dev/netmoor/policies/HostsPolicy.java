package dev.netmoor.policies;

import dev.netmoor.model.net.IpAddress;
import dev.netmoor.model.plan.Cause;
import dev.netmoor.model.resource.HostsBlock;
import dev.netmoor.model.settings.Key;
import dev.netmoor.model.settings.Setting;
import dev.netmoor.model.settings.Stated;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.stream.Collectors;

/** {@code hosts} and {@code links}: one block in the container's /etc/hosts. */
record HostsPolicy(Roster roster, Wishes wishes) {
    private record Claim(String name, IpAddress address, Stated<?> stated) {
        Object slot() {
            return List.of(name.toLowerCase(Locale.ROOT), address.family());
        }
    }

    void wish(List<Link> links) {
        Map<String, List<Link>> byAsker = links.stream()
                .filter(link -> !link.madeByDocker())
                .collect(Collectors.groupingBy(link -> link.asker().name()));
        for (Member member : roster.stating(Key.LINKS, Key.HOSTS)) {
            List<Claim> claims = granted(member, byAsker.getOrDefault(member.name(), List.of()));
            if (!claims.isEmpty()) {
                wishBlock(member, claims);
            }
        }
    }

    private List<Claim> granted(Member member, List<Link> links) {
        List<Claim> stated = new ArrayList<>();
        List<Claim> containerNames = new ArrayList<>();
        for (Link link : links) {
            for (Link.Target target : link.targets()) {
                for (IpAddress address : target.addresses()) {
                    stated.add(new Claim(link.alias(), address, link.stated()));
                    containerNames.add(new Claim(target.member().name(), address, link.stated()));
                }
            }
        }
        member.settings()
                .all(Setting.FixedHost.class)
                .forEach(fixed -> stated.add(
                        new Claim(fixed.setting().name(), fixed.setting().address(), fixed)));
        stated.sort(Comparator.comparing(claim -> claim.stated().origin().source()));

        Map<Object, Claim> winners = new HashMap<>();
        List<Claim> granted = new ArrayList<>();
        for (Claim claim : stated) {
            Claim winner = winners.putIfAbsent(claim.slot(), claim);
            // A service's name has an address for each member.
            if (winner == null || winner.stated().equals(claim.stated())) {
                granted.add(claim);
            } else if (!winner.address().equals(claim.address())) {
                wishes.report(member.cause(claim.stated())
                        .error(
                                claim.name() + " is already " + winner.address() + " ("
                                        + winner.stated().origin().place() + ")",
                                "remove one of the two"));
            }
        }
        // As with Docker's --link, the peer also answers to its own name, unless a setting gives that to another.
        containerNames.stream()
                .filter(claim -> winners.putIfAbsent(claim.slot(), claim) == null)
                .forEach(granted::add);
        return granted.stream().distinct().toList();
    }

    private void wishBlock(Member member, List<Claim> claims) {
        Cause cause = member.cause(claims.get(0).stated());
        if (member.sandbox().hostsFile() == null) {
            wishes.report(cause.error(
                    "its /etc/hosts is not its own",
                    "remove the mount over it, or put the setting on the container whose network it shares"));
            return;
        }
        Map<IpAddress, List<String>> names = new LinkedHashMap<>();
        claims.forEach(claim -> names.computeIfAbsent(claim.address(), first -> new ArrayList<>())
                .add(claim.name()));
        List<HostsBlock.Entry> entries = names.entrySet().stream()
                .map(line -> new HostsBlock.Entry(line.getKey(), line.getValue()))
                .toList();
        wishes.want(member.sandbox(), new HostsBlock(entries, true), cause);
    }
}
