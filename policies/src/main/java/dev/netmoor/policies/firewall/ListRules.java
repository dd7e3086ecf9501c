package dev.netmoor.policies.firewall;

import com.google.common.collect.ArrayListMultimap;
import com.google.common.collect.ListMultimap;
import dev.netmoor.model.desired.DesiredResource;
import dev.netmoor.model.net.IpAddress;
import dev.netmoor.model.net.Traffic;
import dev.netmoor.model.problem.Provenance;
import dev.netmoor.model.resource.Resource;
import dev.netmoor.model.resource.Scope;
import dev.netmoor.model.resource.firewall.AddressList;
import dev.netmoor.model.resource.firewall.ListAllowRule;
import dev.netmoor.model.resource.firewall.ListDenyRule;
import dev.netmoor.model.resource.firewall.ListRule;
import dev.netmoor.model.settings.Setting;
import dev.netmoor.model.settings.SourcedSetting;
import dev.netmoor.policies.api.PolicyOutput;
import java.util.List;

/** Adds the rules that name lists at one check and address, cut so that none overlaps another. */
final class ListRules {
    private final ListRule.Check check;
    private final IpAddress address;
    private final PolicyOutput output;
    private final ListMultimap<List<Object>, Traffic> covered = ArrayListMultimap.create();

    ListRules(ListRule.Check check, IpAddress address, PolicyOutput output) {
        this.check = check;
        this.address = address;
        this.output = output;
    }

    void add(
            AddressList list,
            Traffic traffic,
            SourcedSetting<? extends Setting.FirewallItem> item,
            Provenance provenance) {
        boolean denies = item.setting() instanceof Setting.Deny;
        List<Traffic> earlier = covered.get(List.of(list.name(), denies));
        for (Traffic part : Traffic.difference(List.of(traffic), earlier)) {
            Resource rule = denies
                    ? new ListDenyRule(check, address, list.name(), part)
                    : new ListAllowRule(check, address, list.name(), part);
            output.add(Scope.HOST, new DesiredResource(rule, provenance, DesiredResource.Mode.ENSURE, item));
        }
        earlier.add(traffic);
    }
}
