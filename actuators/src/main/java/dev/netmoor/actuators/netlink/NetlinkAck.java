package dev.netmoor.actuators.netlink;

import dev.netmoor.actuators.linux.ErrnoException;

/** Reads the message that ends a reply: an acknowledgement, an error, or the end of a dump. */
final class NetlinkAck {
    private static final int NLMSG_ERROR = 2;
    private static final int NLMSG_DONE = 3;
    private static final int NLM_F_CAPPED = 0x100;
    private static final int NLM_F_ACK_TLVS = 0x200;
    private static final int NLMSGERR_ATTR_MSG = 1;

    private NetlinkAck() {}

    /**
     * Returns whether this message ends the reply.
     *
     * @throws ErrnoException if the message reports an error
     */
    static boolean ends(Message message) {
        if (message.type() != NLMSG_ERROR && message.type() != NLMSG_DONE) {
            return false;
        }
        int code = message.header(Integer.BYTES).getInt();
        if (code < 0) {
            throw ErrnoException.refusal(-code, explanation(message));
        }
        return true;
    }

    private static String explanation(Message message) {
        if ((message.flags() & NLM_F_ACK_TLVS) == 0) {
            return "";
        }
        int start = Integer.BYTES;
        if (message.type() == NLMSG_ERROR) {
            // An error message quotes the request: only its header if it is capped, and otherwise all of it.
            start += (message.flags() & NLM_F_CAPPED) != 0
                    ? Message.HEADER
                    : message.header(2 * Integer.BYTES).getInt(Integer.BYTES);
        }
        return message.attributes(start).string(NLMSGERR_ATTR_MSG).orElse("");
    }
}
