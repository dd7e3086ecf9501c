package dev.netmoor.actuators.conntrack;

import dev.netmoor.actuators.linux.Errno;
import dev.netmoor.actuators.linux.ErrnoException;
import dev.netmoor.actuators.netlink.Message;
import dev.netmoor.actuators.netlink.NetlinkSocket;
import dev.netmoor.model.conntrack.JudgedFlow;
import dev.netmoor.model.net.Flow;
import java.util.List;
import java.util.Optional;
import java.util.function.Predicate;

/** The conntrack table of the namespace in which this object was created. Only one thread at a time may use it. */
public final class Conntrack implements AutoCloseable {
    // The socket stays open, because closing a netfilter socket can block on the kernel's clean-up of nftables.
    private final NetlinkSocket socket = NetlinkSocket.open(NetlinkSocket.NETFILTER);

    /** Deletes the stale flows of both families and all zones, and returns their number. */
    public int deleteFlows(Predicate<Flow> stale) {
        return request(socket.dump(
                FlowMessages.dump(),
                entry -> FlowMessages.flow(entry).filter(stale).map(flow -> FlowMessages.deletion(entry))));
    }

    /**
     * Takes these labels off the selected connections that have the first of them, and returns their number. Deleting an entry
     * would not end its connection: the server's next packet would create a new one in the other direction.
     */
    public int removeLabels(List<Integer> labels, Predicate<JudgedFlow> selected) {
        return request(socket.dump(
                FlowMessages.dump(),
                entry -> FlowMessages.hasLabel(entry, labels.get(0)) && selected.test(FlowMessages.judged(entry))
                        ? Optional.of(FlowMessages.labelRemoval(entry, labels))
                        : Optional.empty()));
    }

    /** Returns how many of the entries still existed. */
    private int request(List<Message> changes) {
        int changed = 0;
        for (Message change : changes) {
            try {
                socket.request(change);
                changed++;
            } catch (ErrnoException refusal) {
                if (!refusal.is(Errno.ENOENT)) {
                    throw refusal;
                }
            }
        }
        return changed;
    }

    @Override
    public void close() {
        socket.close();
    }
}
