package dev.netmoor.actuators.conntrack;

import dev.netmoor.actuators.linux.Errno;
import dev.netmoor.actuators.linux.ErrnoException;
import dev.netmoor.actuators.netlink.Message;
import dev.netmoor.actuators.netlink.NetlinkSocket;
import dev.netmoor.model.net.Flow;
import java.util.List;
import java.util.function.Predicate;

/** The conntrack table of the namespace in which this object was created. Only one thread at a time may use it. */
public final class Conntrack implements AutoCloseable {
    // The socket stays open, because closing a netfilter socket can block on the kernel's clean-up of nftables.
    private final NetlinkSocket socket = NetlinkSocket.open(NetlinkSocket.NETFILTER);

    /** Deletes the stale flows of both families and all zones, and returns their number. */
    public int deleteFlows(Predicate<Flow> stale) {
        List<Message> deletions = socket.dump(
                FlowMessages.dump(),
                entry -> FlowMessages.flow(entry).filter(stale).map(flow -> FlowMessages.deletion(entry)));
        int ended = 0;
        for (Message deletion : deletions) {
            try {
                socket.request(deletion);
                ended++;
            } catch (ErrnoException refusal) {
                if (!refusal.is(Errno.ENOENT)) {
                    throw refusal;
                }
            }
        }
        return ended;
    }

    @Override
    public void close() {
        socket.close();
    }
}
