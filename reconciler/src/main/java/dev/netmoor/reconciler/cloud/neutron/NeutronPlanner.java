package dev.netmoor.reconciler.cloud.neutron;

import static java.util.Objects.requireNonNull;

import com.google.common.collect.Sets;
import dev.netmoor.model.desired.Desired;
import dev.netmoor.model.docker.Container;
import dev.netmoor.model.docker.DriverConfig;
import dev.netmoor.model.docker.Endpoint;
import dev.netmoor.model.docker.Network;
import dev.netmoor.model.docker.NeutronState;
import dev.netmoor.model.inventory.Inventory;
import dev.netmoor.model.problem.Problem;
import dev.netmoor.model.problem.ProblemCode;
import dev.netmoor.model.problem.Provenance;
import dev.netmoor.model.settings.Key;
import dev.netmoor.model.settings.Setting;
import dev.netmoor.model.settings.Settings;
import dev.netmoor.model.text.Text;
import dev.netmoor.reconciler.plan.CloudAction;
import dev.netmoor.reconciler.plan.CloudState;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;

/** Compares this host's ports with its claims and its containers. A problem with a port names the port's ID. */
final class NeutronPlanner {
    private static final String DEFAULT_GROUP = "default";
    private static final String LINUX_BRIDGE = "bridge";
    static final String OPEN_VSWITCH = "ovs";

    private final NeutronView view;
    private final NeutronState stored;
    private final Desired desired;
    private final List<CloudAction> actions = new ArrayList<>();
    private final List<Problem> problems = new ArrayList<>();
    private final Set<String> ready = new HashSet<>();
    private final Set<String> devices = new HashSet<>();
    private boolean isWaiting;

    NeutronPlanner(NeutronView view, Inventory inventory, Desired desired) {
        this.view = view;
        this.stored = inventory.driverState().neutron();
        this.desired = desired;
    }

    boolean isReady(String port) {
        plan();
        return ready.contains(port);
    }

    CloudState.Plan plan() {
        problems.addAll(view.problems());
        view.ports().stream()
                .filter(this::isUnwanted)
                .forEach(port -> actions.add(new NeutronAction.Delete(port.id())));
        stored.claims().stream()
                .filter(claim -> claim.port() == null
                        && view.ports().stream().noneMatch(port -> port.name().equals(claim.name())))
                .forEach(claim -> actions.add(new NeutronAction.Create(claim)));
        for (Network network : desired.docker().networks()) {
            for (Container container :
                    network.is(DriverConfig.Type.NEUTRON) ? desired.docker().containers() : List.<Container>of()) {
                container.endpoints().stream()
                        .filter(endpoint ->
                                endpoint.networkId().equals(network.id()) && endpoint.stage() != Endpoint.Stage.LEAVING)
                        .forEach(endpoint -> keep(container, network, endpoint));
            }
        }
        Sets.difference(view.plugged(), devices).forEach(device -> actions.add(new NeutronAction.Unplug(device)));
        return new CloudState.Plan(actions, problems, isWaiting);
    }

    /** A request that got no answer and was repeated can leave two ports for one claim. */
    private boolean isUnwanted(NeutronView.Port port) {
        return !NeutronView.isUsedIn(desired.docker(), port)
                && stored.claimNamed(port.name())
                        .filter(claim ->
                                claim.port() == null || claim.port().id().equals(port.id()))
                        .isEmpty();
    }

    private void keep(Container container, Network network, Endpoint endpoint) {
        Provenance provenance = Provenance.ofNetwork(container.name(), network);
        NeutronView.Port port = view.ports().stream()
                .filter(own -> own.facts() != null && own.facts().mac().equals(endpoint.mac()))
                .findFirst()
                .orElse(null);
        if (port == null) {
            problems.add(provenance.error(
                    ProblemCode.CLOUD_CONFLICT,
                    "Neutron no longer has its port "
                            + stored.portOf(network, endpoint)
                                    .map(NeutronState.Port::id)
                                    .orElse("at " + endpoint.addresses()),
                    "restart the container"));
            return;
        }
        NeutronState.Port facts = requireNonNull(port.facts());
        devices.add(facts.vethId().hostEnd());
        if (port.lacksTags() && endpoint.stage() == Endpoint.Stage.PRESENT) {
            actions.add(new NeutronAction.Tag(port.id(), provenance));
        }
        int before = actions.size() + problems.size();
        Set<String> groups = groupsOf(container, endpoint, port, provenance);
        // A port stays unbound if Neutron fails halfway through the update.
        if (!groups.equals(port.groups())
                || !port.binding().host().equals(view.host())
                || port.binding().type().equals("unbound")) {
            actions.add(new NeutronAction.Update(port.id(), groups, provenance));
        } else {
            plug(port, facts, provenance);
        }
        if (actions.size() + problems.size() > before) {
            return;
        }
        if (port.isActive()) {
            ready.add(port.id());
        } else if (endpoint.stage() == Endpoint.Stage.PRESENT) {
            problems.add(provenance.error(
                    ProblemCode.CLOUD_REFUSED,
                    "its Neutron port " + port.id() + " is not active",
                    "check that Neutron's agent runs on this host"));
        } else {
            isWaiting = true;
        }
    }

    /** A group that cannot be found is left out, and a container that Docker has not yet named gets none. Both can only allow less. */
    private Set<String> groupsOf(Container container, Endpoint endpoint, NeutronView.Port port, Provenance provenance) {
        Settings settings = desired.settingsOf(container);
        boolean isStated = settings.keys().contains(Key.SECURITY_GROUPS);
        Provenance setting = Provenance.ofSetting(container.name(), Key.SECURITY_GROUPS, settings)
                .orElse(provenance);
        if (isStated && !port.isFiltered()) {
            problems.add(setting.error(
                    ProblemCode.CLOUD_REFUSED,
                    "the Neutron port " + port.id() + " has no port security, so no security group applies",
                    "turn port security on for the Neutron network"));
        }
        if (!port.isFiltered() || container.id().equals(endpoint.id())) {
            return Set.of();
        }
        Set<String> found = new HashSet<>();
        for (String name : isStated
                ? settings.all(Setting.SecurityGroup.class).stream()
                        .map(item -> item.setting().name())
                        .toList()
                : List.of(DEFAULT_GROUP)) {
            Set<String> ids = view.groups().get(name);
            if (name.equals("none")) {
                continue;
            }
            if (ids.size() == 1) {
                found.addAll(ids);
            } else {
                problems.add(setting.error(
                        ProblemCode.CLOUD_REFUSED,
                        "the project has " + (ids.isEmpty() ? "no" : "more than one") + " security group "
                                + Text.quoted(name) + " for the port " + port.id(),
                        ids.isEmpty() ? "create it, or correct the name" : "name the group by its ID"));
            }
        }
        return found;
    }

    /** Neutron's Linux bridge agent plugs a device itself. */
    private void plug(NeutronView.Port port, NeutronState.Port facts, Provenance provenance) {
        NeutronView.Binding binding = port.binding();
        if (binding.type().equals(OPEN_VSWITCH) && !binding.isHybrid()) {
            if (!view.plugged().contains(facts.vethId().hostEnd())) {
                actions.add(new NeutronAction.Plug(binding.bridge(), facts, provenance));
            }
        } else if (binding.type().equals("binding_failed")) {
            problems.add(provenance.error(
                    ProblemCode.CLOUD_REFUSED,
                    "Neutron cannot bind the port " + port.id() + " on the host " + Text.quoted(view.host()),
                    "check that its agent runs here, and state the agent's host name as host under openstack"));
        } else if (!binding.type().equals(LINUX_BRIDGE)) {
            problems.add(provenance.error(
                    ProblemCode.NETWORK_UNSUPPORTED,
                    "the port " + port.id() + " has the binding " + Text.quoted(binding.type())
                            + (binding.isHybrid() ? " with a hybrid plug" : "") + ", which netmoor cannot plug",
                    "use Neutron's Linux bridge agent, or Open vSwitch with the firewall driver openvswitch"));
        }
    }
}
