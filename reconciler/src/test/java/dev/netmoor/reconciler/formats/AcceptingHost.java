package dev.netmoor.reconciler.formats;

import dev.netmoor.model.problem.Problem;
import dev.netmoor.policies.commands.LiveCommand;
import dev.netmoor.reconciler.http.MadeUpHost;
import java.util.List;
import reactor.core.publisher.Mono;

/** A made-up host that has converged and accepts every command, so that each route has a reply. */
public final class AcceptingHost extends MadeUpHost {
    public AcceptingHost() {
        super(5);
        converge();
    }

    @Override
    public Mono<List<Problem>> execute(LiveCommand command) {
        return Mono.just(List.of());
    }

    @Override
    public Mono<String> removeNode(String node) {
        return Mono.just(node);
    }

    @Override
    public Mono<String> rotateKey() {
        return Mono.just("xTIBA5rboUvnH4htodjb6e697QjLERt1NAB4mZqp8Dg=");
    }
}
