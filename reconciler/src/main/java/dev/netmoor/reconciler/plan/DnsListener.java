package dev.netmoor.reconciler.plan;

import dev.netmoor.model.net.Flow;
import dev.netmoor.model.resource.Sandbox;
import dev.netmoor.model.resource.Scope;
import dev.netmoor.model.resource.dns.ResolvConf;

/**
 * An address in a scope on which the daemon answers DNS queries.
 *
 * @param restricted whether forwarded queries must bypass Docker's embedded resolver
 */
public record DnsListener(Scope scope, Flow.End address, boolean restricted) {
    public static DnsListener inContainer(Sandbox sandbox, boolean restricted) {
        return new DnsListener(
                sandbox, new Flow.End(ResolvConf.NETMOOR.server(), ResolvConf.LISTENING_PORT), restricted);
    }
}
