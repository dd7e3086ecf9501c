package dev.netmoor.policies.merge;

import static org.assertj.core.api.Assertions.assertThat;

import dev.netmoor.model.desired.DesiredResource;
import dev.netmoor.model.net.IpAddress;
import dev.netmoor.model.problem.Provenance;
import dev.netmoor.model.resource.Resource;
import dev.netmoor.model.resource.Scope;
import dev.netmoor.model.resource.firewall.BoundAddress;
import dev.netmoor.policies.api.PolicyResult;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.TreeMap;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.Test;

class ResourceMergerTest {
    @Property(seed = "1", tries = 100)
    void eachResourceIsListedOnceUnderItsFirstOwnerWhateverChanged(@ForAll Random random) {
        ResourceMerger merger = new ResourceMerger();
        Map<Owner, PolicyResult> results = new TreeMap<>();
        for (int pass = 0; pass < 20; pass++) {
            Owner owner = new Owner(random.nextInt(3), "app" + random.nextInt(3));
            if (random.nextInt(4) == 0) {
                results.remove(owner);
            } else {
                results.put(
                        owner,
                        resultOf(
                                owner,
                                random.ints(random.nextInt(4), 1, 6).boxed().toList()));
            }
            List<Contribution> contributions = new ArrayList<>();
            results.forEach((each, result) -> contributions.add(new Contribution(each, result)));
            Collections.shuffle(contributions, random);

            Set<Resource> seen = new HashSet<>();
            assertThat(merger.merge(contributions).getOrDefault(Scope.HOST, List.of()))
                    .containsExactlyElementsOf(results.values().stream()
                            .flatMap(result -> result.in(Scope.HOST).stream())
                            .filter(each -> seen.add(each.resource()))
                            .toList());
        }
    }

    @Test
    void aScopeWithoutChangesKeepsItsList() {
        ResourceMerger merger = new ResourceMerger();
        Owner owner = new Owner(0, "app");
        List<Contribution> contributions = List.of(new Contribution(owner, resultOf(owner, List.of(1, 2))));

        assertThat(merger.merge(contributions).get(Scope.HOST))
                .hasSize(2)
                .isSameAs(merger.merge(contributions).get(Scope.HOST));
    }

    private static PolicyResult resultOf(Owner owner, List<Integer> addresses) {
        List<DesiredResource> resources = addresses.stream()
                .map(last -> new DesiredResource(
                        new BoundAddress(IpAddress.parse("10.0.0." + last)), Provenance.of(null, owner.toString())))
                .toList();
        return new PolicyResult(Map.of(Scope.HOST, resources), List.of(), List.of(), List.of());
    }
}
