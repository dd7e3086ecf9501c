package dev.netmoor.actuators.netlink;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.ByteBuffer;
import java.util.Random;
import java.util.function.Consumer;

/** Feeds a decoder corrupted copies of a valid message. The copies are the same on every run. */
public final class MessageFuzzer {
    private static final int ROUNDS = 5000;

    private MessageFuzzer() {}

    /** The daemon survives {@link MalformedMessageException} by reading again. Any other exception fails the test. */
    public static void assertReadOrRefused(Message good, Consumer<Message> decoder) {
        decoder.accept(good);
        Random random = new Random(1);
        int refused = 0;
        for (int round = 0; round < ROUNDS; round++) {
            try {
                decoder.accept(corrupt(good, random));
            } catch (MalformedMessageException expected) {
                refused++;
            }
        }
        assertThat(refused).as("messages that were refused").isBetween(ROUNDS / 20, ROUNDS - ROUNDS / 20);
    }

    /** Prefers small numbers, because they are the most likely to be a valid length, type or family. */
    private static Message corrupt(Message good, Random random) {
        byte[] payload = new byte[good.payload().remaining()];
        good.payload().duplicate().get(payload);
        for (int edits = 1 + random.nextInt(3); edits > 0; edits--) {
            payload[random.nextInt(payload.length)] = (byte) random.nextInt(random.nextBoolean() ? 32 : 256);
        }
        int length = random.nextInt(8) == 0 ? random.nextInt(payload.length) : payload.length;
        return new Message(good.type(), good.flags(), 0, 0, ByteBuffer.wrap(payload, 0, length));
    }
}
