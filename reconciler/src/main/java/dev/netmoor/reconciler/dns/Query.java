package dev.netmoor.reconciler.dns;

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

/** One query as it arrived, and the replies to it. */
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

    /** Nothing for what deserves no reply. One that has only a header gets FORMERR, since it has no question. */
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

    /** Its ID and flags, with all counts zero. */
    private static byte[] headerOf(byte[] wire) {
        return wire.length < Header.LENGTH ? wire : Arrays.copyOf(Arrays.copyOf(wire, 4), Header.LENGTH);
    }

    /**
     * Empty if it is for the servers upstream.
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
        // Where nothing is forwarded no other name exists. Any softer answer would stop a resolver short in its search
        // list.
        return found.or(() -> zone.forwards() ? Optional.empty() : Optional.of(ZoneLookup.Found.NO_SUCH_NAME))
                .map(result -> success(result, records, rotation));
    }

    byte[] wire() {
        return wire;
    }

    boolean overTcp() {
        return overTcp;
    }

    /** The same for the same question. */
    int questionHash() {
        return Objects.hashCode(message.getQuestion());
    }

    byte[] failure(int code) {
        return reply(code, 0).toWire();
    }

    /** Whether these bytes are meant as the reply to this. */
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
