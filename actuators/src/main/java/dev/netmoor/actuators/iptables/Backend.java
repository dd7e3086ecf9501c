package dev.netmoor.actuators.iptables;

import dev.netmoor.model.resource.tables.Chain;
import java.util.List;

/** One of the two iptables back ends, legacy or nft. */
interface Backend {
    boolean has(Chain chain);

    /** Returns the rules of an existing chain, in order. */
    List<ChainRule> read(Chain chain);

    /** Atomically deletes these rules and, if asked, inserts netmoor's accept rule. */
    void write(Chain chain, List<ChainRule> obsolete, boolean insert);
}
