package dev.netmoor.reconciler.cli.render;

import dev.netmoor.model.flows.Verdict;
import dev.netmoor.model.net.Protocol;
import dev.netmoor.reconciler.api.CutFlowsView;
import dev.netmoor.reconciler.api.FlowView;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.stream.Stream;

/** Renders flows for a terminal. */
public final class FlowText {
    private FlowText() {}

    public static List<String> table(List<FlowView> flows, Instant now, Palette palette) {
        Table table = new Table().heading("CLIENT", "SERVER", "PORT", "VERDICT", "COUNT", "LAST SEEN", "DECIDED BY");
        for (FlowView flow : flows) {
            table.row(
                    nameOf(flow.client()),
                    nameOf(flow.server()),
                    portOf(flow),
                    Table.cell(toneOf(flow.verdict()), flow.verdict()),
                    flow.count(),
                    ago(Duration.between(Instant.parse(flow.lastSeen()), now)),
                    Table.cell(Palette.Tone.FAINT, Objects.requireNonNullElse(flow.decidedBy(), "")));
        }
        return table.lines(palette);
    }

    /** Returns the line for a flow whose count has risen by {@code added}. */
    public static String event(FlowView flow, long added, Palette palette) {
        return flow.lastSeen() + "  " + palette.paint(toneOf(flow.verdict()), flow.verdict()) + "  "
                + palette.paint(Palette.Tone.NORMAL, connection(flow)) + (added > 1 ? " (" + added + " times)" : "")
                + (flow.decidedBy() == null ? "" : "  " + palette.paint(Palette.Tone.FAINT, "# " + flow.decidedBy()));
    }

    /** Says what the flows do not show. */
    public static List<String> caveats(FlowView.Listing listing) {
        if (!listing.recording()) {
            return List.of("flows are not being recorded; see netmoor status, and host.flows in the policy file");
        }
        List<String> caveats = new ArrayList<>();
        if (!listing.unseenNetworks().isEmpty()) {
            caveats.add("connections between the containers of one network are not seen on "
                    + String.join(", ", listing.unseenNetworks())
                    + "; give a container there the setting firewall: audit");
        }
        if (listing.suppressed() + listing.lost() > 0) {
            caveats.add("the counts are too low, because "
                    + TextBlocks.count(listing.suppressed() + listing.lost(), "packet")
                    + " came too fast to be recorded");
        }
        return caveats;
    }

    /** No line starts with users' text, as {@link PlanMarkdown} requires. */
    static List<String> cuts(CutFlowsView flows, Palette palette) {
        return flows.cut().stream()
                .flatMap(flow -> Stream.of(
                        palette.paint(Palette.Tone.BAD, "cuts:") + " "
                                + palette.paint(
                                        Palette.Tone.NORMAL,
                                        connection(flow) + ", seen " + TextBlocks.count(flow.count(), "time")
                                                + ", last at " + flow.lastSeen()),
                        palette.paint(Palette.Tone.FAINT, "  by: " + flow.decidedBy())))
                .toList();
    }

    /** Returns sentences for a plan's summary, each with a space before it. */
    static String summary(CutFlowsView flows) {
        String judged = TextBlocks.count(flows.judged(), "seen flow");
        return (flows.judged() == 0
                        ? ""
                        : " Cuts "
                                + (flows.cut().isEmpty() ? "none" : flows.cut().size()) + " of " + judged + ".")
                + (flows.unjudged() == 0
                        ? ""
                        : " " + TextBlocks.count(flows.unjudged(), "seen flow") + " cannot be judged.");
    }

    private static String connection(FlowView flow) {
        return nameOf(flow.client()) + " -> " + nameOf(flow.server()) + " " + portOf(flow);
    }

    private static String nameOf(FlowView.End end) {
        return switch (end.type()) {
            case CONTAINER -> Objects.requireNonNullElse(end.name(), "container at " + end.address());
            case HOST -> end.name() == null ? "host" : end.name() + " (host)";
            case OUTSIDE ->
                end.several() ? "others in " + end.name() : Objects.requireNonNullElse(end.name(), end.address());
        };
    }

    private static String portOf(FlowView flow) {
        if (flow.port() != null) {
            return flow.port() + "/" + flow.protocol();
        }
        if (Stream.of(Protocol.values()).anyMatch(known -> known.toString().equals(flow.protocol()))) {
            return "other/" + flow.protocol();
        }
        return flow.protocol().equals("icmp") ? "icmp" : "protocol " + flow.protocol();
    }

    private static Palette.Tone toneOf(Verdict verdict) {
        return switch (verdict) {
            case ALLOWED -> Palette.Tone.GOOD;
            case DROPPED -> Palette.Tone.BAD;
            case AUDITED -> Palette.Tone.WARNING;
        };
    }

    private static String ago(Duration age) {
        if (age.toDays() >= 2) {
            return age.toDays() + " days ago";
        }
        if (age.toHours() >= 2) {
            return age.toHours() + " h ago";
        }
        return age.toMinutes() >= 2 ? age.toMinutes() + " min ago" : Math.max(0, age.toSeconds()) + " s ago";
    }
}
