package dev.netmoor.actuators.nftables;

import static dev.netmoor.actuators.nftables.Convergence.converge;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.google.common.collect.Iterables;
import com.google.common.collect.Maps;
import dev.netmoor.actuators.PrivateNamespaces;
import dev.netmoor.actuators.Shell;
import dev.netmoor.model.net.IpAddress;
import dev.netmoor.model.net.Ports;
import dev.netmoor.model.net.Traffic;
import dev.netmoor.model.plan.Change;
import dev.netmoor.model.resource.Resource;
import dev.netmoor.model.resource.RuleFeature;
import dev.netmoor.model.resource.Sandbox;
import dev.netmoor.model.resource.Scope;
import dev.netmoor.model.resource.firewall.NameGrant;
import dev.netmoor.model.resource.tables.RuleGroup;
import dev.netmoor.model.resource.tables.Ruleset;
import dev.netmoor.model.resource.tables.Ruleset.Table;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Named;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/**
 * Loads every table and rule group with an element in every set. {@link MatrixIT} repeats this on each pair of kernel
 * and library.
 */
@ExtendWith(PrivateNamespaces.class)
class EverySetIT {
    private static final int REFILLS = 3;
    private static final Collection<Collection<Resource>> SAMPLES = Samples.bySet(new Random(7));

    private final Nftables nftables = new Nftables();

    static Stream<Named<Scope>> scopes() {
        return Stream.of(Named.of("the host", Scope.HOST), Named.of("a container", Sandbox.unborn("container")));
    }

    @AfterEach
    void cleanUp() {
        nftables.close();
        Shell.run("nft flush ruleset");
    }

    @Test
    void theseScopesHoldEveryTable() {
        assertThat(scopes().flatMap(scope -> Table.in(scope.getPayload()).stream()))
                .contains(Table.values());
    }

    @ParameterizedTest
    @MethodSource("scopes")
    void everySetTakesElementsAndAllReadsBackWithNoDrift(Scope scope) {
        NftablesActuator actuator = new NftablesActuator(nftables, scope);
        for (int refill = 0; refill < REFILLS; refill++) {
            converge(actuator, everything(scope, refill, RuleFeature.values()));

            assertThat(setsOf(scope))
                    .filteredOn(set -> !TableReader.changesByItself(set.name()))
                    .isNotEmpty()
                    .allSatisfy(set -> assertThat(nftables.reader().elements(set.table(), set.name()))
                            .as("the elements of %s; if it is new, give it one in Samples", set)
                            .isNotEmpty());
        }

        converge(actuator);
        assertThat(Shell.run("nft list ruleset")).isEmpty();
    }

    /** The actuator would fall back to libnftables unnoticed, so this sends the messages itself. */
    @ParameterizedTest
    @MethodSource("scopes")
    void netlinkAloneDeletesAndAddsWhatLibnftablesWrote(Scope scope) {
        NftablesActuator actuator = new NftablesActuator(nftables, scope);
        List<Resource> all = everything(scope, 0, RuleFeature.values());
        converge(actuator, all);
        List<Resource> elements = all.stream()
                .filter(resource -> Transactions.isElement(resource)
                        && Codecs.of(resource).encode(resource).comment().isEmpty())
                .toList();

        send(elements.stream().map(element -> new Change(element, null, Convergence.PROVENANCE)));
        assertThat(actuator.observe().ours()).doesNotContainAnyElementsOf(elements);
        send(elements.stream().map(element -> new Change(null, element, Convergence.PROVENANCE)));

        assertThat(actuator.observe().ours()).containsExactlyInAnyOrderElementsOf(all);
        assertThat(Shell.run("nft list ruleset")).contains("elements = ");
    }

    private void send(Stream<Change> changes) {
        nftables.write(ElementBatch.of(changes.toList(), nftables.reader()).orElseThrow());
    }

    @Test
    void eachRuleGroupTakesThePlaceOfAnotherWhileTheSetsAreFull() {
        NftablesActuator actuator = new NftablesActuator(nftables, Scope.HOST);
        List<Resource> withNoGroup = everything(Scope.HOST, 0);
        converge(actuator, withNoGroup);

        for (RuleFeature feature : RuleFeature.values()) {
            converge(
                    actuator,
                    Stream.concat(withNoGroup.stream(), Stream.of(new RuleGroup(feature)))
                            .toList());
        }
    }

    @ParameterizedTest
    @MethodSource("scopes")
    void nftListsEverySetWithoutCrashing(Scope scope) {
        converge(new NftablesActuator(nftables, scope), everything(scope, 0, RuleFeature.values()));
        List<String> names = setsOf(scope).stream()
                .map(KernelSet::name)
                .filter(name -> !name.startsWith("__") && !TableReader.changesByItself(name))
                .toList();

        String text = Shell.run("nft list ruleset");
        JsonNode json = Shell.json("nft --json list ruleset");

        assertThat(names).isNotEmpty().allSatisfy(name -> assertThat(text).containsPattern("(set|map) " + name + " "));
        assertThat(json.findParents("elem").stream().map(set -> set.path("name").asText()))
                .containsAll(names);
    }

    @Test
    void grantsOfEveryFormAreWrittenRenewedAndRemovedWithoutDrift() {
        NftablesActuator actuator = new NftablesActuator(nftables, Scope.HOST);
        List<Resource> desired = everything(Scope.HOST, 0, RuleFeature.values());
        converge(actuator, desired);
        List<NameGrant> all = Stream.of(List.of("10.0.0.2", "198.51.100.7"), List.of("fd00::2", "2001:db8::7"))
                .flatMap(ends -> Stream.of("443", "8000-8099/udp")
                        .map(ports -> new NameGrant(
                                IpAddress.parse(ends.get(0)),
                                IpAddress.parse(ends.get(1)),
                                Traffic.of(Ports.parse(ports)),
                                "0123456789ab",
                                "api.example.com")))
                .toList();

        try (NameGrants grants = new NameGrants()) {
            grants.write(List.of(), Maps.toMap(all, grant -> Duration.ofMinutes(10)));
            grants.write(List.of(), Maps.toMap(all, grant -> Duration.ofHours(2)));

            assertThat(grants.read())
                    .containsOnlyKeys(all)
                    .allSatisfy((grant, left) -> assertThat(left).isGreaterThan(Duration.ofHours(1)));
            assertThat(actuator.observe().ours()).containsExactlyInAnyOrderElementsOf(desired);
            assertThat(actuator.observe().foreign()).containsExactlyInAnyOrderElementsOf(all);

            grants.write(all, Map.of());
            grants.write(all, Map.of());
            assertThat(grants.read()).isEmpty();
        }
    }

    /** Some users save the whole ruleset with nft, and load it at boot. */
    @Test
    void whatNftListsLoadsAgain() {
        converge(
                new NftablesActuator(nftables, Scope.HOST),
                new Ruleset(Table.FLOWS, true),
                Samples.RULES,
                Samples.LIST,
                new RuleGroup(RuleFeature.FIREWALL),
                new RuleGroup(RuleFeature.FLOWS));

        assertThat(Shell.run(
                        "rules=$(nft list ruleset); nft flush ruleset; echo \"$rules\" | nft -f -; nft list tables"))
                .contains("netmoor_flows");
    }

    /** Returns the scope's tables, these rule groups, and the sample with this index for each set. */
    private static List<Resource> everything(Scope scope, int sample, RuleFeature... features) {
        List<Table> tables = Table.in(scope);
        List<Resource> all = new ArrayList<>();
        tables.forEach(table -> all.add(new Ruleset(table, true)));
        if (tables.contains(Table.INET)) {
            Stream.of(features).map(RuleGroup::new).forEach(all::add);
            all.add(Samples.LIST);
        }
        SAMPLES.stream()
                .map(ofOneSet -> Iterables.get(ofOneSet, sample % ofOneSet.size()))
                .filter(element -> tables.contains(Table.holding(element)))
                .forEach(all::add);
        return all;
    }

    private record KernelSet(TableName table, String name) {}

    /** Asks the kernel for the sets, so that a set without a sample is included. */
    private List<KernelSet> setsOf(Scope scope) {
        return Table.in(scope).stream()
                .map(TableName::of)
                .flatMap(table -> nftables.reader().sets(table).stream()
                        .map(set -> new KernelSet(
                                table, set.string(NftablesReader.SET_NAME).orElseThrow())))
                .toList();
    }
}
