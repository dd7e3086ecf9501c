package dev.netmoor.policies.suggest;

import dev.netmoor.model.flows.FlowEnd;
import dev.netmoor.model.flows.FlowHistory;
import dev.netmoor.model.flows.SeenFlow;
import dev.netmoor.model.flows.Verdict;
import dev.netmoor.model.inventory.Inventory;
import dev.netmoor.model.net.Direction;
import dev.netmoor.model.net.Traffic;
import dev.netmoor.model.plan.Observed;
import dev.netmoor.model.settings.Key;
import dev.netmoor.model.settings.Origin;
import dev.netmoor.model.settings.Peer;
import dev.netmoor.model.settings.PolicyFile;
import dev.netmoor.model.settings.PolicyText;
import dev.netmoor.model.settings.Setting;
import dev.netmoor.model.text.BadInputException;
import dev.netmoor.model.text.Text;
import dev.netmoor.policies.flows.UnseenNetworks;
import dev.netmoor.policies.parse.policyfile.PolicyParser;
import dev.netmoor.policies.resolve.TopologyResolver;
import dev.netmoor.policies.topology.ResolvedContainer;
import dev.netmoor.policies.topology.Topology;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Builds one {@link Suggestion}. */
final class Suggester {
    private static final String HEADING = "# Written by netmoor suggest";
    private static final Set<Key> FIREWALL_KEYS = Set.of(Key.ALLOW, Key.EGRESS, Key.FIREWALL);

    private final Inventory inventory;
    private final Observed host;
    private final FlowHistory history;
    private final PolicyText base;
    private final Topology topology;
    private final Workloads workloads;
    private final Map<Workload, SuggestedRule> rules = new TreeMap<>();
    private final List<String> warnings = new ArrayList<>();

    Suggester(Inventory inventory, Observed host, FlowHistory history, PolicyText base) {
        this.inventory = inventory;
        this.host = host;
        this.history = history;
        // The heading of an earlier suggestion would no longer be true.
        this.base = new PolicyText(
                base.name(), base.text().replaceFirst("\\A" + HEADING + ".*\\R(#.*\\R)*+\\R?", ""), base.sources());
        this.topology = TopologyResolver.resolve(inventory);
        this.workloads = new Workloads(topology, history.flows());
    }

    Suggestion suggest(List<String> names) {
        (names.isEmpty() ? everyActiveWorkload() : names.stream().flatMap(this::workloadsNamed))
                .distinct()
                .sorted()
                .filter(this::canHaveFirewall)
                .forEach(workload -> rules.put(workload, new SuggestedRule(workload, workloads)));
        if (rules.isEmpty()) {
            throw warnings.isEmpty()
                    ? new BadInputException(
                            "no flow has been seen that a rule could keep",
                            "give the containers the setting firewall: audit, use them, and ask again")
                    : new BadInputException(warnings.get(0), "name another container");
        }
        List<SeenFlow> passed =
                history.passed().stream().sorted(SeenFlow.BY_ENDS).toList();
        passed.forEach(this::keep);
        mentionDropped(passed);
        rules.forEach(this::warnOfPartialSight);
        if (history.suppressed() + history.lost() > 0) {
            warnings.add(history.suppressed() + history.lost()
                    + " packets came too fast to be recorded, so a rare flow may be missing");
        }

        PolicyEditor editor = new PolicyEditor(base, replacedRules());
        mentionOtherItems(editor.with(List.of()));
        String text = heading(passed)
                + editor.with(rules.values().stream().map(SuggestedRule::lines).toList());
        List<String> all = new ArrayList<>(warnings);
        rules.forEach((workload, rule) -> rule.warnings().forEach(warning -> all.add(workload + ": " + warning)));
        return new Suggestion(text, all);
    }

    /** An audited container without any flow gets a rule too, which allows nothing. */
    private Stream<Workload> everyActiveWorkload() {
        return Stream.concat(
                history.flows().stream()
                        .flatMap(flow -> Stream.of(flow.client(), flow.server()))
                        .flatMap(end -> workloads.of(end).stream()),
                topology.localContainers(Suggester::isAudited).stream()
                        .flatMap(container -> workloads.of(container.networkOwner()).stream()));
    }

    private Stream<Workload> workloadsNamed(String word) {
        String name = word.replaceFirst("^/", "");
        List<Workload> found = workloads.known().stream()
                .filter(end -> end.answersTo(name))
                .flatMap(end -> Optional.ofNullable(end.name())
                        .flatMap(topology::named)
                        .map(running -> workloads.of(running.networkOwner()))
                        .orElseGet(() -> workloads.of(end))
                        .stream())
                .toList();
        if (found.isEmpty()) {
            throw new BadInputException(
                    "no container, service or project is named " + Text.quoted(word),
                    "see the names with docker ps, or netmoor flows");
        }
        return found.stream();
    }

    /** Warns of each workload that is left out, except those of other hosts. */
    private boolean canHaveFirewall(Workload workload) {
        List<ResolvedContainer> members = workloads.runningMembers(workload);
        if (!members.isEmpty() && members.stream().allMatch(ResolvedContainer::isRemote)) {
            return false;
        }
        if (members.stream()
                .anyMatch(member ->
                        !member.isRemote() && member.routableAddresses().isEmpty())) {
            warnings.add(workload + " gets no rule, because the host does not see its traffic");
            return false;
        }
        if (members.stream().anyMatch(this::isGateway)) {
            warnings.add(workload + " gets no rule, because a container with a firewall cannot be a gateway");
            return false;
        }
        return true;
    }

    private boolean isGateway(ResolvedContainer container) {
        return topology.withSetting(Key.ROUTES).stream()
                .anyMatch(user -> user.settings().all(Setting.RouteVia.class).stream()
                        .map(route -> route.setting().gateway())
                        .anyMatch(gateway -> topology.peers().find(gateway, user).stream()
                                        .anyMatch(found ->
                                                found.networkOwner().name().equals(container.name()))
                                || container.addresses().stream()
                                        .anyMatch(own -> own.ip().toString().equals(gateway.toString()))));
    }

    private void keep(SeenFlow flow) {
        ruleOf(flow.client()).ifPresent(rule -> rule.keep(flow, Direction.OUTBOUND));
        ruleOf(flow.server()).ifPresent(rule -> rule.keep(flow, Direction.INBOUND));
        if (flow.client().isContainer() && flow.server().type() == FlowEnd.Type.HOST) {
            keepThroughPublishedPort(flow);
        }
    }

    /** Once a server has a firewall, the kernel forwards its -p ports, and its clients no longer talk to the host. */
    private void keepThroughPublishedPort(SeenFlow flow) {
        Traffic dialled = flow.port().traffic().orElse(null);
        for (ResolvedContainer container : topology.localContainers()) {
            FlowEnd server = Workloads.endOf(container.docker());
            container.docker().dockerPorts().stream()
                    .filter(port -> Traffic.of(port.binding().ports()).equals(dialled)
                            && port.binding()
                                    .address()
                                    .competesWith(flow.server().address()))
                    .map(port -> Traffic.of(port.binding().ports()).toPort(port.containerPort()))
                    .forEach(traffic -> ruleOf(server).ifPresent(serverRule -> {
                        serverRule.keepContainer(traffic, Direction.INBOUND, flow.client());
                        ruleOf(flow.client())
                                .ifPresent(rule -> rule.keepContainer(traffic, Direction.OUTBOUND, server));
                    }));
        }
    }

    private void mentionDropped(List<SeenFlow> passed) {
        Set<SeenFlow.Key> kept =
                passed.stream().map(flow -> flow.key().with(Verdict.DROPPED)).collect(Collectors.toSet());
        List<SeenFlow> dropped = history.flows().stream()
                .filter(flow -> flow.verdict() == Verdict.DROPPED && !kept.contains(flow.key()))
                .sorted(Comparator.comparingLong(SeenFlow::count).reversed().thenComparing(SeenFlow.BY_ENDS))
                .toList();
        rules.forEach((workload, rule) -> {
            for (Direction direction : Direction.values()) {
                rule.mentionDropped(
                        dropped.stream()
                                .filter(flow -> flow.direction() == direction
                                        && workload.has(direction == Direction.INBOUND ? flow.server() : flow.client()))
                                .toList(),
                        direction);
            }
        });
    }

    private void warnOfPartialSight(Workload workload, SuggestedRule rule) {
        List<ResolvedContainer> members = workloads.runningMembers(workload);
        UnseenNetworks.of(
                        members.stream().map(ResolvedContainer::docker).toList(),
                        topology.inventory().docker(),
                        host)
                .forEach(rule::keepOpen);
        if (rule.reachesAddressesWithoutName() && !members.stream().allMatch(Suggester::looksUpThroughNetmoor)) {
            rule.warn("Its lookups were not seen, so egress has addresses, and names may no longer resolve."
                    + " Set firewall: audit to learn the names.");
        }
        if (members.isEmpty()) {
            rule.note("It does not run now, so netmoor cannot tell whether all of its connections were seen.");
        } else if (!workload.isService() && DockerRandomNames.has(workload.name())) {
            rule.note("Docker chose this name, so the rule will not match the next such container.");
        }
    }

    private static boolean isAudited(ResolvedContainer container) {
        return container.settings().auditMode().isPresent();
    }

    private static boolean looksUpThroughNetmoor(ResolvedContainer container) {
        return isAudited(container)
                || container.keys().contains(Key.DNS)
                || container.settings().all(Setting.Allow.class).stream()
                        .anyMatch(item -> item.setting().peer() instanceof Peer.DnsName);
    }

    /** A rule with a wildcard, an image or a label stays whole, because it also restricts containers yet to come. */
    private Set<Integer> replacedRules() {
        List<PolicyFile.Rule> existing = PolicyParser.parse(base).containers();
        return IntStream.range(0, existing.size())
                .filter(index -> existing.get(index).settings().keys().stream().anyMatch(FIREWALL_KEYS::contains))
                .filter(index -> selectsOnlySuggested(existing.get(index).match()))
                .boxed()
                .collect(Collectors.toSet());
    }

    private boolean selectsOnlySuggested(List<PolicyFile.Condition> match) {
        if (match.stream().allMatch(condition -> condition.field() == PolicyFile.Field.PROJECT)) {
            return false;
        }
        List<FlowEnd> selected = workloads.known().stream()
                .filter(end -> match.stream().allMatch(condition -> namesExactly(condition, end)))
                .toList();
        return !selected.isEmpty()
                && selected.stream().allMatch(end -> ruleOf(end).isPresent());
    }

    private static boolean namesExactly(PolicyFile.Condition condition, FlowEnd container) {
        String value = condition.value().pattern();
        return switch (condition.field()) {
            case NAME -> value.equals(container.name());
            case SERVICE -> value.equals(container.service());
            case PROJECT -> value.equals(container.project());
            case IMAGE, LABEL -> false;
        };
    }

    /** The items of all sources add up, so those of labels and of the remaining rules still allow their traffic. */
    private void mentionOtherItems(String remainingPolicy) {
        Topology remaining = TopologyResolver.resolve(
                inventory.with(PolicyParser.parse(new PolicyText(base.name(), remainingPolicy, base.sources()))));
        for (ResolvedContainer container : remaining.localContainers()) {
            workloads
                    .of(container)
                    .map(rules::get)
                    .ifPresent(rule -> container.settings().all(Setting.Allow.class).stream()
                            .filter(item -> !item.isOfImage())
                            .forEach(item -> rule.note("Also allowed by "
                                    + (item.origin().source() == Origin.Source.POLICY_FILE
                                            ? "a rule below"
                                            : item.origin().place())
                                    + ": " + item.setting() + ".")));
        }
    }

    private Optional<SuggestedRule> ruleOf(FlowEnd end) {
        return workloads.of(end).map(rules::get);
    }

    private String heading(List<SeenFlow> passed) {
        Optional<Instant> first = passed.stream().map(SeenFlow::firstSeen).min(Comparator.naturalOrder());
        return Stream.concat(
                        Stream.of(
                                HEADING
                                        + first.map(time ->
                                                        " from the flows since " + time.truncatedTo(ChronoUnit.SECONDS))
                                                .orElse("")
                                        + ".",
                                "# Rare jobs, and connections that were opened before the audit began, may be missing.",
                                "# Remove what should not have happened, and check the rest with netmoor diff --policy FILE."),
                        warnings.stream().map(warning -> YamlWriter.comment("Note that " + warning + ".")))
                .collect(Collectors.joining("\n", "", "\n\n"));
    }
}
