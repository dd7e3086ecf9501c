package dev.netmoor.policies.links;

import dev.netmoor.model.net.IpAddress;
import dev.netmoor.model.net.PortRange;
import dev.netmoor.model.net.Ports;
import dev.netmoor.model.settings.Setting;
import dev.netmoor.model.settings.SourcedSetting;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * One port of a {@code localhost} item with the address that it leads to.
 *
 * @param item for an item without a port, the item that the user would write for this one port
 * @param target null while no peer can be reached
 * @param openings one for each member of a service, so that open connections survive a change of the target
 */
public record LocalhostPort(
        SourcedSetting<Setting.Localhost> item, @Nullable IpAddress target, List<Opening> openings) {

    static Ports localPortOf(Setting.Localhost setting) {
        return new Ports(setting.port().protocol(), PortRange.of(setting.localPort()));
    }
}
