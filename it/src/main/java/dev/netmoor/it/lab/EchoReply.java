package dev.netmoor.it.lab;

/**
 * The line with which the lab's echo server answers.
 *
 * @param name the name that its container was made with, or "host" or "client"
 * @param port the port on which it was reached, after any translation
 * @param seenFrom the address that the packets came from, after any translation
 */
public record EchoReply(String name, int port, Ip seenFrom) {
    static EchoReply parse(String line) {
        var words = line.strip().split(" ");
        if (words.length != 3) {
            throw new AssertionError("This is not the answer of a lab server: " + line);
        }
        return new EchoReply(words[0], Integer.parseInt(words[1]), Ip.of(words[2]));
    }
}
