package dev.netmoor.actuators.nftables;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import dev.netmoor.actuators.netlink.Attributes;
import dev.netmoor.model.net.Family;
import dev.netmoor.model.net.IpAddress;
import dev.netmoor.model.resource.firewall.Cutoff;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.List;
import java.util.Optional;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Encodes and decodes the drop rules of a {@link Cutoff} as kernel expressions. */
final class CutoffRules {
    private static final int VERDICT_REGISTER = 0;
    private static final int REGISTER = 1;
    private static final int META_IIFNAME = 6;
    private static final int META_OIFNAME = 7;
    private static final int META_NFPROTO = 15;
    private static final int NETWORK_HEADER = 1;
    private static final int EQUAL = 0;
    private static final int DROP = 0;
    private static final int IFNAMSIZ = 16;
    private static final int CMP_DATA = 3;
    private static final int DATA_VALUE = 1;
    private static final int DATA_VERDICT = 2;

    private CutoffRules() {}

    static List<Rule.Expression> of(Cutoff cutoff, boolean sent) {
        IpAddress address = cutoff.address();
        if (address == null) {
            byte[] port = Arrays.copyOf(requireNonNull(cutoff.port()).getBytes(UTF_8), IFNAMSIZ);
            return List.of(meta(sent ? META_IIFNAME : META_OIFNAME), equalTo(port), drop());
        }
        boolean ipv4 = address.family() == Family.IPV4;
        byte[] bytes = address.bytes();
        int sourceOffset = ipv4 ? 12 : 8;
        return List.of(
                meta(META_NFPROTO),
                equalTo(new byte[] {(byte) (ipv4 ? 2 : 10)}),
                payload(sent ? sourceOffset : sourceOffset + bytes.length, bytes.length),
                equalTo(bytes),
                drop());
    }

    /** Returns the cutoff that encodes to exactly this rule, if there is one. */
    static Optional<Cutoff> decode(Rule rule, boolean sent) {
        List<Rule.Expression> found = rule.expressions();
        if (found.size() < 2 || !found.get(found.size() - 2).name().equals("cmp")) {
            return Optional.empty();
        }
        Attributes compared = found.get(found.size() - 2).data().nested(CMP_DATA);
        Stream<Cutoff> ofAddress = compared.bytes(DATA_VALUE).stream()
                .filter(bytes -> bytes.length == 4 || bytes.length == 16)
                .map(bytes -> Cutoff.of(IpAddress.of(bytes)));
        return Stream.concat(ofAddress, compared.string(DATA_VALUE).stream().map(Cutoff::ofPort))
                .filter(cutoff -> shapeOf(of(cutoff, sent)).equals(shapeOf(found)))
                .findFirst();
    }

    /** Normalises expressions, because the kernel reorders their attributes and does not flag nested ones. */
    private static List<String> shapeOf(List<Rule.Expression> expressions) {
        return expressions.stream()
                .map(expression -> expression.name() + shapeOf(expression.data(), nestedIn(expression.name())))
                .toList();
    }

    private static List<Integer> nestedIn(String expression) {
        return switch (expression) {
            case "cmp" -> List.of(CMP_DATA);
            case "immediate" -> List.of(2, DATA_VERDICT);
            default -> List.of();
        };
    }

    private static String shapeOf(Attributes attributes, List<Integer> nested) {
        return attributes.types().stream()
                .sorted()
                .map(type -> type + "="
                        + (nested.indexOf(type) == 0
                                ? shapeOf(attributes.nested(type), nested.subList(1, nested.size()))
                                : HexFormat.of()
                                        .formatHex(attributes.bytes(type).orElseThrow())))
                .collect(Collectors.joining(" ", "(", ")"));
    }

    private static Rule.Expression meta(int key) {
        return new Rule.Expression(
                "meta", Attributes.builder().be32(1, REGISTER).be32(2, key).build());
    }

    private static Rule.Expression payload(int offset, int length) {
        return new Rule.Expression(
                "payload",
                Attributes.builder()
                        .be32(1, REGISTER)
                        .be32(2, NETWORK_HEADER)
                        .be32(3, offset)
                        .be32(4, length)
                        .build());
    }

    private static Rule.Expression equalTo(byte[] value) {
        Attributes data = Attributes.builder().bytes(DATA_VALUE, value).build();
        return new Rule.Expression(
                "cmp",
                Attributes.builder()
                        .be32(1, REGISTER)
                        .be32(2, EQUAL)
                        .nested(CMP_DATA, data)
                        .build());
    }

    private static Rule.Expression drop() {
        Attributes verdict = Attributes.builder()
                .nested(DATA_VERDICT, Attributes.builder().be32(1, DROP).build())
                .build();
        return new Rule.Expression(
                "immediate",
                Attributes.builder()
                        .be32(1, VERDICT_REGISTER)
                        .nested(2, verdict)
                        .build());
    }
}
