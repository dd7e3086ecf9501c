package dev.netmoor.reconciler.cli;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.netmoor.model.text.Text;
import dev.netmoor.reconciler.api.FlowView;
import dev.netmoor.reconciler.api.Json;
import dev.netmoor.reconciler.cli.render.FlowText;
import dev.netmoor.reconciler.http.ControlClient;
import java.net.URLEncoder;
import java.time.Duration;
import java.time.Instant;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
        name = "flows",
        description = "Show who connected to whom, on which port, with what verdict and by which setting.",
        footer = {"  netmoor flows", "  netmoor flows db --dropped", "  netmoor flows --follow --format json"})
final class FlowsCommand extends Subcommand {
    private static final Duration POLL_EVERY = Duration.ofMillis(500);

    /** A packet can reach the totals several seconds after its time, so successive requests overlap by this much. */
    private static final Duration OVERLAP = Duration.ofSeconds(15);

    @Parameters(
            arity = "0..1",
            paramLabel = "NAME",
            description = "Only the flows of this container, service, project, DNS name or address.")
    private @Nullable String name;

    @Option(
            names = {"-f", "--follow"},
            description = "Print a line for each new connection, until interrupted.")
    private boolean follow;

    @Option(names = "--dropped", description = "Only the flows that were dropped, or would be without audit.")
    private boolean dropped;

    @Mixin
    private final SinceOption sinceOption = new SinceOption();

    @Mixin
    private final FormatOption format = new FormatOption();

    @Override
    public Integer call() throws InterruptedException {
        Instant since = sinceOption.time(Instant.now()).orElse(null);
        if (follow) {
            return follow(since);
        }
        FlowView.Listing listing = fetch(since, true);
        if (format.isJson()) {
            printJson(listing);
        } else if (!listing.flows().isEmpty()) {
            printRendered(FlowText.table(listing.flows(), Instant.now(), palette()));
        } else if (listing.recording()) {
            printError("no " + (dropped ? "dropped " : "") + "flow was seen"
                    + (name == null ? "" : " with " + Text.quoted(name) + " at either end")
                    + (since == null ? "" : " in that time"));
        }
        FlowText.caveats(listing).forEach(this::printError);
        return listing.recording() ? Exit.YES : Exit.NO;
    }

    /** The flows since {@code start} are printed first, each with its whole count. */
    private int follow(@Nullable Instant start) throws InterruptedException {
        FlowView.Listing first = fetch(null, true);
        FlowText.caveats(first).forEach(this::printError);
        if (!first.recording()) {
            return Exit.NO;
        }
        Map<String, FlowView> known = new HashMap<>();
        first.flows().forEach(flow -> known.put(flow.id(), flow));
        first.flows().stream()
                .filter(flow -> start != null && !Instant.parse(flow.lastSeen()).isBefore(start))
                .sorted(Comparator.comparing(FlowView::lastSeen))
                .forEach(flow -> printIfRisen(flow, null));
        printError("waiting for new connections");
        Instant asked = Instant.now();
        while (!out().checkError()) {
            Thread.sleep(POLL_EVERY.toMillis());
            Instant since = asked.minus(OVERLAP);
            asked = Instant.now();
            FlowView.Listing recent = fetch(since, false);
            if (!recent.recording()) {
                FlowText.caveats(recent).forEach(this::printError);
                return Exit.NO;
            }
            recent.flows().stream()
                    .sorted(Comparator.comparing(FlowView::lastSeen))
                    .forEach(flow -> printIfRisen(flow, known.put(flow.id(), flow)));
        }
        return Exit.YES;
    }

    private void printIfRisen(FlowView flow, @Nullable FlowView before) {
        // A total that expired and was seen again starts from 0, with another first time.
        long added = before == null || !before.firstSeen().equals(flow.firstSeen())
                ? flow.count()
                : flow.count() - before.count();
        if (added > 0) {
            printRendered(List.of(format.isJson() ? Json.line(flow) : FlowText.event(flow, added, palette())));
        }
    }

    private FlowView.Listing fetch(@Nullable Instant since, boolean fresh) {
        String route = "/v1/flows?dropped=" + dropped
                + (name == null ? "" : "&name=" + URLEncoder.encode(name.replaceFirst("^/", ""), UTF_8))
                + (since == null ? "" : "&since=" + URLEncoder.encode(since.toString(), UTF_8))
                + (fresh ? "" : "&" + ControlClient.WITHOUT_WAITING);
        return options.daemon().get(route, FlowView.Listing.class);
    }
}
