package dev.netmoor.reconciler.flows;

import dev.netmoor.model.flows.FlowEnd;
import dev.netmoor.model.flows.FlowPort;
import dev.netmoor.model.flows.SeenFlow;
import dev.netmoor.model.flows.Verdict;
import dev.netmoor.model.net.Family;
import dev.netmoor.model.net.IpAddress;
import dev.netmoor.model.net.Protocol;
import java.time.Instant;

/** Makes flows for tests. */
final class Flows {
    static final Instant START = Instant.parse("2026-01-01T00:00:00Z");

    private Flows() {}

    static FlowEnd container(String name, String image) {
        return new FlowEnd(FlowEnd.Type.CONTAINER, name, null, null, image, IpAddress.parse("172.17.0.2"), false);
    }

    static FlowEnd outside(String address) {
        return FlowEnd.at(FlowEnd.Type.OUTSIDE, IpAddress.parse(address));
    }

    static FlowEnd internet(int number) {
        return FlowEnd.at(FlowEnd.Type.OUTSIDE, new IpAddress(Family.IPV4, 0, (11L << 24) + number));
    }

    static SeenFlow flow(FlowEnd client, FlowEnd server, int port, long second) {
        Instant time = START.plusSeconds(second);
        return new SeenFlow(client, server, FlowPort.of(Protocol.TCP, port), Verdict.ALLOWED, null, 1, time, time);
    }
}
