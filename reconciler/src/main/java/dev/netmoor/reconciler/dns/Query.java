package dev.netmoor.reconciler.dns;

import static java.util.Objects.requireNonNull;

import dev.netmoor.policies.dns.Zone;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import org.xbill.DNS.DClass;
import org.xbill.DNS.Flags;
import org.xbill.DNS.Header;
import org.xbill.DNS.Message;
import org.xbill.DNS.OPTRecord;
import org.xbill.DNS.Opcode;
import org.xbill.DNS.Rcode;
import org.xbill.DNS.Record;
import org.xbill.DNS.Section;
import org.xbill.DNS.Type;

/** A received DNS query, with methods that build its replies. */
final class Query {
    private static final int CLASSIC_SIZE = 512;
    private static final int OFFERED_SIZE = 1232;
    private static final int BAD_VERSION = Rcode.BADVERS >>> 4;

    private final Message message;
    private final byte[] wire;
    private final boolean overTcp;

    private Query(Message message, byte[] wire, boolean overTcp) {
        this.message = message;
        this.wire = wire;
        this.overTcp = overTcp;
    }

    /** Returns nothing for a message that must not be answered. A query with only a valid header later gets FORMERR. */
    static Optional<Query> parse(byte[] wire, boolean overTcp) {
        return read(wire)
                .or(() -> read(headerOf(wire)))
                .filter(message -> !message.getHeader().getFlag(Flags.QR))
                .map(message -> new Query(message, wire, overTcp));
    }

    private static Optional<Message> read(byte[] wire) {
        try {
            return Optional.of(new Message(wire));
        } catch (IOException | IllegalArgumentException malformed) {
            return Optional.empty();
        }
    }

    /** Returns the message's ID and flags, with all section counts set to zero. */
    private static byte[] headerOf(byte[] wire) {
        return wire.length < Header.LENGTH ? wire : Arrays.copyOf(Arrays.copyOf(wire, 4), Header.LENGTH);
    }

    /**
     * Returns nothing if the query must be forwarded upstream.
     *
     * @param rotation how far to rotate the answers
     */
    Optional<byte[]> answer(Zone zone, int rotation) {
        Record question = message.getQuestion();
        if (message.getHeader().getOpcode() != Opcode.QUERY) {
            return Optional.of(failure(Rcode.NOTIMP));
        }
        if (question == null || message.getHeader().getCount(Section.QUESTION) != 1) {
            return Optional.of(failure(Rcode.FORMERR));
        }
        if (message.getOPT() != null && message.getOPT().getVersion() != 0) {
            return Optional.of(reply(Rcode.NOERROR, BAD_VERSION).toWire());
        }
        if (question.getType() == Type.AXFR || question.getType() == Type.IXFR) {
            return Optional.of(failure(Rcode.REFUSED));
        }

        ZoneLookup records = new ZoneLookup(zone, question);
        Optional<ZoneLookup.Found> found = question.getDClass() == DClass.IN ? records.find() : Optional.empty();
        if (found.isEmpty() && !zone.domain().isEmpty()) {
            return Optional.of(failure(Rcode.REFUSED));
        }
        // Without forwarding, other names get NXDOMAIN. Any other error would stop a resolver partway through its
        // search list.
        return found.or(() -> zone.forwards() ? Optional.empty() : Optional.of(ZoneLookup.Found.NO_SUCH_NAME))
                .map(result -> success(result, records, rotation));
    }

    /** Returns the reply for a name that is not forwarded. The query must have a question. */
    byte[] noSuchName(Zone zone) {
        return success(ZoneLookup.Found.NO_SUCH_NAME, new ZoneLookup(zone, question()), 0);
    }

    Record question() {
        return requireNonNull(message.getQuestion());
    }

    byte[] wire() {
        return wire;
    }

    boolean overTcp() {
        return overTcp;
    }

    int questionHash() {
        return Objects.hashCode(message.getQuestion());
    }

    byte[] failure(int code) {
        return reply(code, 0).toWire();
    }

    /** Returns whether the message is a response with this query's ID. */
    boolean isAnsweredBy(byte[] reply) {
        return reply.length >= Header.LENGTH && reply[0] == wire[0] && reply[1] == wire[1] && reply[2] < 0;
    }

    private byte[] success(ZoneLookup.Found found, ZoneLookup records, int rotation) {
        Message reply = reply(found.exists() ? Rcode.NOERROR : Rcode.NXDOMAIN, 0);
        reply.getHeader().setFlag(Flags.AA);
        List<Record> answers = new ArrayList<>(found.answers());
        Collections.rotate(answers, -rotation);
        answers.forEach(answer -> reply.addRecord(answer, Section.ANSWER));
        found.additional().forEach(extra -> reply.addRecord(extra, Section.ADDITIONAL));
        if (answers.isEmpty()) {
            reply.addRecord(records.authority(), Section.AUTHORITY);
        }
        OPTRecord offer = message.getOPT();
        return reply.toWire(
                overTcp
                        ? Message.MAXLENGTH
                        : offer == null ? CLASSIC_SIZE : Math.max(CLASSIC_SIZE, offer.getPayloadSize()));
    }

    private Message reply(int code, int extendedCode) {
        Message reply = new Message(message.getHeader().getID());
        Header header = reply.getHeader();
        header.setOpcode(message.getHeader().getOpcode());
        header.setRcode(code);
        header.setFlag(Flags.QR);
        header.setFlag(Flags.RA);
        if (message.getHeader().getFlag(Flags.RD)) {
            header.setFlag(Flags.RD);
        }
        Optional.ofNullable(message.getQuestion()).ifPresent(question -> reply.addRecord(question, Section.QUESTION));
        if (message.getOPT() != null) {
            reply.addRecord(new OPTRecord(OFFERED_SIZE, extendedCode, 0), Section.ADDITIONAL);
        }
        return reply;
    }
}
