package dev.netmoor.policies.explain;

import com.fasterxml.jackson.annotation.JsonInclude;
import com.fasterxml.jackson.annotation.JsonProperty;
import dev.netmoor.model.problem.Provenance;
import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Whether a connection would be made, and why.
 *
 * @param path the addresses between which the connection is really made
 * @param notInForce the settings that affect the connection and that the kernel does not hold
 * @param reasons the decisions that the connection meets, in order. If it is blocked, the last one blocks it
 * @param notJudged the end on another node, unless that node has judged it
 */
public record TraceResult(
        @JsonProperty("allowed") boolean allowed,
        @JsonProperty("path") String path,
        @JsonProperty("notInForce") List<Gap> notInForce,
        @JsonProperty("reasons") List<Reason> reasons,

        @JsonProperty("notJudged") @JsonInclude(JsonInclude.Include.NON_NULL) @Nullable
        OtherNode notJudged) {
    /**
     * The part of a connection that another node of the cluster must judge.
     *
     * @param hasClient whether that node has the client. Its answer then replaces this one
     * @param from the client as that node sees it, in the words of {@code netmoor why}; so is {@code to}
     */
    public record OtherNode(
            @JsonProperty("node") String node,
            @JsonProperty("hasClient") boolean hasClient,
            @JsonProperty("from") String from,
            @JsonProperty("to") String to) {}

    /**
     * One setting, or one rule of Docker's or the kernel's, that affects the connection.
     *
     * @param container whose setting it is, if anyone's
     */
    public record Reason(
            @JsonProperty("allows") boolean allows,
            @JsonProperty("container") @Nullable String container,
            @JsonProperty("place") String place,
            @JsonProperty("text") String text) {
        @Override
        public String toString() {
            return Provenance.of(container, place) + ": " + text;
        }
    }

    /** A difference between a setting and the kernel. */
    public record Gap(
            @JsonProperty("container") @Nullable String container,
            @JsonProperty("place") String place,
            @JsonProperty("text") String text) {
        @Override
        public String toString() {
            return Provenance.of(container, place) + ": " + text;
        }
    }

    /** The text of the reason that stands for a firewall on another node. */
    static final String REFERRAL = "its own host decides; ask there";

    public TraceResult {
        notInForce = List.copyOf(notInForce);
        reasons = List.copyOf(reasons);
    }

    /** Returns this result as another node reads it. */
    public TraceResult on(String node) {
        String where = " on the node " + node;
        return new TraceResult(
                allowed,
                path,
                notInForce.stream()
                        .map(gap -> new Gap(gap.container, gap.place + where, gap.text))
                        .toList(),
                reasons.stream()
                        .map(reason -> new Reason(reason.allows, reason.container, reason.place + where, reason.text))
                        .toList(),
                notJudged);
    }

    /** Continues this result with that of the server's node. */
    public TraceResult then(TraceResult rest) {
        Set<String> said = reasons.stream()
                .filter(reason -> reason.container == null)
                .map(Reason::text)
                .collect(Collectors.toSet());
        return new TraceResult(
                rest.allowed,
                path,
                Stream.concat(notInForce.stream(), rest.notInForce.stream()).toList(),
                Stream.concat(
                                reasons.stream(),
                                rest.reasons.stream().filter(reason -> !reason.allows || !said.contains(reason.text)))
                        .toList(),
                null);
    }

    /** Returns this result without the reasons that refer to another node, if no end is left to judge. */
    public TraceResult withoutReferrals() {
        return notJudged != null
                ? this
                : new TraceResult(
                        allowed,
                        path,
                        notInForce,
                        reasons.stream()
                                .filter(reason -> !reason.text.equals(REFERRAL))
                                .toList(),
                        null);
    }
}
