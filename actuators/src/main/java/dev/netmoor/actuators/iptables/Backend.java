package dev.netmoor.actuators.iptables;

import dev.netmoor.model.resource.tables.Chain;
import java.util.List;

/** One of the two places where iptables keeps rules. */
interface Backend {
    boolean has(Chain chain);

    /** The rules of a chain that it has, in order. */
    List<ChainRule> read(Chain chain);

    /** In one atomic step deletes these rules and, if asked, puts our rule at the top. */
    void write(Chain chain, List<ChainRule> unwanted, boolean insert);
}
