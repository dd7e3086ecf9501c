package dev.netmoor.it.lab;

import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;

/** A snapshot of a network namespace's configuration, with one line for each object. */
public record KernelState(List<String> lines) {
    /** Removes the nftables handles, so that a rule that was deleted and written again compares as equal. */
    public KernelState withoutHandles() {
        return new KernelState(lines.stream()
                .map(line -> line.replaceAll(" # handle \\d+", ""))
                .toList());
    }

    /** Returns the removed ("- ") and added ("+ ") lines. The result is empty only if the order is also the same. */
    public List<String> changesSince(KernelState earlier) {
        var changes =
                Stream.concat(earlier.notIn(this, "- "), notIn(earlier, "+ ")).toList();
        return changes.isEmpty() && !equals(earlier) ? List.of("the same lines, in another order") : changes;
    }

    private Stream<String> notIn(KernelState other, String sign) {
        var rest = new ArrayList<>(lines);
        other.lines.forEach(rest::remove);
        return rest.stream().map(line -> sign + line.strip());
    }
}
