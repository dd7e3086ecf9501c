package dev.netmoor.policies.flows;

import dev.netmoor.model.desired.Desired;
import dev.netmoor.model.desired.DesiredResource;
import dev.netmoor.model.docker.Container;
import dev.netmoor.model.flows.FlowEnd;
import dev.netmoor.model.flows.FlowHistory;
import dev.netmoor.model.flows.FlowPort;
import dev.netmoor.model.flows.SeenFlow;
import dev.netmoor.model.flows.Verdict;
import dev.netmoor.model.inventory.Inventory;
import dev.netmoor.model.net.Direction;
import dev.netmoor.model.net.IpAddress;
import dev.netmoor.model.net.Ports;
import dev.netmoor.model.plan.Observed;
import dev.netmoor.model.resource.Scope;
import dev.netmoor.model.settings.PolicyFile;
import dev.netmoor.model.settings.PolicyText;
import dev.netmoor.policies.Policies;
import dev.netmoor.policies.TestHost;
import dev.netmoor.policies.explain.ConnectionExplainer;
import dev.netmoor.policies.explain.ConnectionQuery;
import dev.netmoor.policies.parse.policyfile.PolicyParser;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;

/** The flows of a test host. An end is a running container's name, "host" or an outside address. */
public final class TestFlows {
    private static final Instant TIME = Instant.parse("2026-01-01T00:00:00Z");

    private final TestHost host;
    private final List<SeenFlow> flows = new ArrayList<>();
    private PolicyFile policy = PolicyFile.EMPTY;

    public TestFlows(TestHost host) {
        this.host = host;
    }

    public void allowed(String client, String server, String port) {
        add(end(client), end(server), port(port), Verdict.ALLOWED, null);
    }

    public void toName(String client, String dnsName, String address, String port) {
        add(end(client), end(address).lookedUpAs(dnsName), port(port), Verdict.AUDITED, Direction.OUTBOUND);
    }

    public void add(FlowEnd client, FlowEnd server, FlowPort port, Verdict verdict, Direction direction) {
        flows.add(new SeenFlow(client, server, port, verdict, direction, 1, TIME, TIME));
    }

    public static FlowPort port(String text) {
        if (text.equals("icmp")) {
            return FlowPort.ICMP;
        }
        Ports ports = Ports.parse(text);
        return FlowPort.of(ports.protocol(), ports.range().first());
    }

    public FlowEnd end(String text) {
        if (text.equals("host")) {
            return FlowEnd.at(FlowEnd.Type.HOST, IpAddress.parse(host.address));
        }
        return IpAddress.tryParse(text)
                .map(address -> FlowEnd.at(FlowEnd.Type.OUTSIDE, address))
                .orElseGet(() -> {
                    Container container = host.inventory().docker().containers().stream()
                            .filter(found -> found.name().equals(text))
                            .findFirst()
                            .orElseThrow();
                    return FlowEnd.of(
                            container,
                            ServiceNames.of(container).orElse(null),
                            container.endpoints().get(0).addresses().get(0));
                });
    }

    public FlowHistory history() {
        return new FlowHistory(true, 0, 0, flows);
    }

    /** Returns the host's kernel as it is when everything is in force. */
    public Observed converged() {
        return new Observed(
                desired().in(Scope.HOST).stream().map(DesiredResource::resource).toList(), List.of());
    }

    public FlowExplainer explainer() {
        return new FlowExplainer(inventory(), desired(), Map.of(Scope.HOST, converged()));
    }

    /** Puts a whole policy file in force. */
    public void use(String text) {
        policy = PolicyParser.parse(new PolicyText("policy.yaml", text));
    }

    public Inventory inventory() {
        return host.inventory().with(policy);
    }

    public Desired desired() {
        return Policies.evaluate(inventory());
    }

    public boolean passes(String from, String to) {
        return new ConnectionExplainer(inventory(), desired(), Map.of(Scope.HOST, converged()))
                .on(ConnectionQuery.parse(from, to, null))
                .allowed();
    }
}
