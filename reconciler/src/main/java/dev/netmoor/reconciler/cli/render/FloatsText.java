package dev.netmoor.reconciler.cli.render;

import dev.netmoor.model.net.Cidr;
import dev.netmoor.reconciler.api.FloatsView;
import java.util.List;
import java.util.Objects;
import java.util.stream.Collectors;

/** Renders the floating IPs and their pools as tables. */
public final class FloatsText {
    private static final String NONE = "-";

    private FloatsText() {}

    public static List<String> lines(FloatsView floats, Palette palette) {
        Table pools = new Table().heading("POOL", "ADDRESSES", "USED");
        floats.pools()
                .forEach(pool -> pools.row(
                        pool.name(),
                        pool.blocks().stream().map(Cidr::brief).collect(Collectors.joining(", ")),
                        pool.used()));
        return TextBlocks.paragraphs(List.of(
                floats.addresses().isEmpty()
                        ? List.of("No floating IP is held or reserved.")
                        : addresses(floats, palette),
                floats.pools().isEmpty() ? List.of() : pools.lines(palette)));
    }

    static List<String> addresses(FloatsView floats, Palette palette) {
        Table table = new Table().heading("FLOATING IP", "POOL", "STATE", "CONTAINER", "LEADS TO");
        floats.addresses()
                .forEach(each -> table.row(
                        each.address(),
                        Objects.requireNonNullElse(each.pool(), NONE),
                        Table.cell(toneOf(each.state()), each.state()),
                        containerOf(each),
                        Objects.toString(each.target(), NONE)));
        return floats.addresses().isEmpty() ? List.of() : table.lines(palette);
    }

    private static String containerOf(FloatsView.AddressView address) {
        boolean moved = address.reservedFor() != null && !address.reservedFor().equals(address.container());
        return address.container()
                + (address.node() == null ? "" : " on " + address.node())
                + (moved ? " (reserved for " + address.reservedFor() + ")" : "");
    }

    private static Palette.Tone toneOf(FloatsView.Use state) {
        return switch (state) {
            case HELD -> Palette.Tone.GOOD;
            case RESERVED, PENDING -> Palette.Tone.FAINT;
            case SILENT -> Palette.Tone.BAD;
        };
    }
}
