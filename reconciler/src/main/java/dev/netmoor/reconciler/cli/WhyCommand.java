package dev.netmoor.reconciler.cli;

import com.fasterxml.jackson.annotation.JsonProperty;
import dev.netmoor.model.net.Family;
import dev.netmoor.model.problem.Provenance;
import dev.netmoor.model.settings.ClusterConfig;
import dev.netmoor.model.text.BadInputException;
import dev.netmoor.policies.explain.ConnectionExplainer;
import dev.netmoor.policies.explain.ConnectionQuery;
import dev.netmoor.policies.explain.TraceResult;
import dev.netmoor.reconciler.dryrun.HostState;
import dev.netmoor.reconciler.dryrun.Preview;
import dev.netmoor.reconciler.dryrun.snapshot.Snapshot;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
        name = "why",
        description = "Show whether a connection is allowed, and which setting decides that.",
        footer = {
            "  netmoor why web db:5432",
            "  netmoor why 203.0.113.9 host:8080",
            "  netmoor why app 9.9.9.9:53/udp --snapshot host.json"
        })
final class WhyCommand extends Subcommand {
    /** The answer is "allowed" only if every connection is allowed. */
    private record Answer(
            @JsonProperty("allowed") boolean allowed,
            @JsonProperty("connections") List<TraceResult> connections) {}

    @Parameters(index = "0", arity = "0..1", paramLabel = "FROM", description = "A container, an address, or 'host'.")
    private String from = "";

    @Parameters(
            index = "1..*",
            arity = "0..*",
            paramLabel = "TO:PORT[/udp]",
            description =
                    "A container, an address or 'host', with a port or 'icmp'. For a container, give its own port and not a published one.")
    private List<String> destinations = List.of();

    @Option(
            names = {"-6", "--ipv6"},
            description = "Check IPv6 if neither end is given as an address.")
    private boolean ipv6;

    @Option(
            names = "--snapshot",
            paramLabel = "FILE",
            description = "Check the host in this file from netmoor snapshot. This needs neither root nor Docker.")
    private @Nullable Path snapshot;

    @Option(
            names = "--questions",
            paramLabel = "FILE",
            description = "Check the connections in this file, which has FROM and TO:PORT on each line.")
    private @Nullable Path queryFile;

    @Mixin
    private final FormatOption format = new FormatOption();

    @Override
    public Integer call() {
        if (queryFile == null ? destinations.isEmpty() : !from.isEmpty()) {
            throw new BadInputException(
                    "why takes either a client and a destination, or --questions",
                    "write it like: netmoor why web db:5432");
        }
        Family family = ipv6 ? Family.IPV6 : null;
        List<ConnectionQuery> queries = destinations.stream()
                .map(to -> ConnectionQuery.parse(from, to, family))
                .toList();
        HostState hostState = (snapshot == null
                        ? options.snapshot(new Snapshot.Request(List.of("*")))
                        : InputFiles.snapshot(snapshot))
                .hostState();
        ConnectionExplainer explainer = hostState.explainer();
        List<TraceResult> results = queryFile == null
                ? queries.stream().map(explainer::on).toList()
                : QueryFile.answer(queryFile, family, explainer::on);
        ClusterConfig cluster = hostState.inventory().policy().cluster();
        if (cluster != null && snapshot == null && options.daemon().isReachable()) {
            results = new BothEnds(options.daemon(), cluster.node(), explainer).of(results);
        }
        results.forEach(WhyCommand::requireVerdict);
        Answer answer = new Answer(results.stream().allMatch(TraceResult::allowed), results);
        if (format.isJson()) {
            printJson(answer);
        } else {
            results.forEach(this::show);
        }
        if (!Preview.of(hostState).changes().isEmpty()) {
            printError("some of these settings are not yet applied to the kernel; see netmoor diff");
        }
        return answer.allowed() ? Exit.YES : Exit.NO;
    }

    private static void requireVerdict(TraceResult result) {
        if (result.reasons().stream().anyMatch(reason -> reason.place().equals(Provenance.NEUTRON.place()))) {
            throw new BadInputException(
                    "Neutron's security groups and routers decide on " + result.path(),
                    "see openstack security group rule list");
        }
    }

    private void show(TraceResult result) {
        result.notInForce().forEach(gap -> print("not in force: " + gap));
        print((result.allowed() ? "allowed: " : "blocked: ") + result.path());
        result.reasons().forEach(reason -> print((reason.allows() ? "  ok    " : "  drop  ") + reason));
        Optional.ofNullable(result.notJudged())
                .ifPresent(end -> print("not judged: the end on the node " + end.node() + "; run there: netmoor why "
                        + end.from() + " " + end.to()));
    }
}
