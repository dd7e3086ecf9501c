package dev.netmoor.policies;

import dev.netmoor.model.plan.Cause;
import dev.netmoor.model.resource.Neighbor;
import dev.netmoor.model.resource.Scope;
import dev.netmoor.model.settings.Key;
import dev.netmoor.model.settings.Setting;
import dev.netmoor.model.settings.Stated;

/** {@code neighbors} and {@code host.neighbors}. */
record NeighborsPolicy(Roster roster, Wishes wishes) {
    void wish() {
        for (Stated<Setting.FixedNeighbor> item :
                roster.inventory().policy().host().settings().all(Setting.FixedNeighbor.class)) {
            wishes.want(Scope.HOST, neighbor(item.setting()), Cause.ofSetting(null, item));
        }
        for (Member member : roster.stating(Key.NEIGHBORS)) {
            for (Stated<Setting.FixedNeighbor> item : member.settings().all(Setting.FixedNeighbor.class)) {
                Cause cause = member.cause(item);
                member.lacksOwnNetwork(cause)
                        .ifPresentOrElse(
                                wishes::report, () -> wishes.want(member.sandbox(), neighbor(item.setting()), cause));
            }
        }
    }

    private static Neighbor neighbor(Setting.FixedNeighbor setting) {
        return new Neighbor(setting.address(), setting.mac(), setting.device());
    }
}
