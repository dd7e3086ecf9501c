package dev.netmoor.reconciler.cli;

import com.fasterxml.jackson.annotation.JsonProperty;
import dev.netmoor.model.net.Family;
import dev.netmoor.model.resource.Scope;
import dev.netmoor.policies.Question;
import dev.netmoor.policies.Verdict;
import dev.netmoor.reconciler.preview.Preview;
import dev.netmoor.reconciler.preview.Scene;
import dev.netmoor.reconciler.snapshot.Snapshot;
import java.nio.file.Path;
import java.util.List;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
        name = "why",
        description = "Say whether a connection is allowed, and which setting decides.",
        footer = {
            "  netmoor why web db:5432",
            "  netmoor why 203.0.113.9 host:8080",
            "  netmoor why app 9.9.9.9:53/udp --snapshot host.json"
        })
final class WhyCommand extends Subcommand {
    /** Allowed if every connection is. */
    private record Answer(
            @JsonProperty("allowed") boolean allowed,
            @JsonProperty("connections") List<Verdict> connections) {}

    @Parameters(index = "0", paramLabel = "FROM", description = "A container, an address, or 'host'.")
    private String from = "";

    @Parameters(
            index = "1..*",
            arity = "1..*",
            paramLabel = "TO:PORT[/udp]",
            description = "The same, and a port. A container's port is its own, not a published one.")
    private List<String> destinations = List.of();

    @Option(
            names = {"-6", "--ipv6"},
            description = "Ask about IPv6, where no address says so.")
    private boolean ipv6;

    @Option(
            names = "--snapshot",
            paramLabel = "FILE",
            description = "Ask about that host, from netmoor snapshot. Needs neither root nor Docker.")
    private @Nullable Path snapshot;

    @Mixin
    private final FormatOption format = new FormatOption();

    @Override
    public Integer call() {
        List<Question> questions = destinations.stream()
                .map(to -> Question.parse(from, to, ipv6 ? Family.IPV6 : null))
                .toList();
        Scene scene = (snapshot == null
                        ? options.snapshot(new Snapshot.Request(List.of("*")))
                        : InputFiles.snapshot(snapshot))
                .scene();
        List<Verdict> verdicts = questions.stream()
                .map(question -> question.answer(scene.inventory(), scene.in(Scope.HOST)))
                .toList();
        Answer answer = new Answer(verdicts.stream().allMatch(Verdict::allowed), verdicts);
        if (format.isJson()) {
            printJson(answer);
        } else {
            verdicts.forEach(this::show);
        }
        if (!Preview.of(scene).changes().isEmpty()) {
            say("the kernel does not hold all of these settings yet; see netmoor diff");
        }
        return answer.allowed() ? Exit.YES : Exit.NO;
    }

    private void show(Verdict verdict) {
        verdict.notInForce().forEach(gap -> print("not in force: " + gap));
        print((verdict.allowed() ? "allowed: " : "blocked: ") + verdict.path());
        verdict.reasons().forEach(reason -> print((reason.allows() ? "  ok    " : "  drop  ") + reason));
    }
}
