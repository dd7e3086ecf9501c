package dev.netmoor.policies.parse.policyfile;

import com.google.common.base.CharMatcher;
import com.google.common.base.Splitter;
import com.google.common.primitives.Ints;
import dev.netmoor.model.net.BlockSet;
import dev.netmoor.model.net.Cidr;
import dev.netmoor.model.net.IpAddress;
import dev.netmoor.model.problem.Problem;
import dev.netmoor.model.text.BadInputException;
import dev.netmoor.model.text.Text;
import dev.netmoor.policies.parse.yaml.InvalidFileException;
import dev.netmoor.policies.parse.yaml.SourceLine;
import dev.netmoor.policies.parse.yaml.TextDecoder;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Collectors;

/** Parses the file of a list: one address or block on a line, and comments that start with # or a semicolon. */
public final class ListFile {
    /** A caller needs to read only one more byte to get a larger file rejected. */
    public static final int LARGEST_FILE = 16 << 20;

    /** The limit for all lists of a policy together. Blocks that lie within another do not count. */
    static final int MOST_BLOCKS = 250_000;

    private static final CharMatcher COMMENT = CharMatcher.anyOf("#;");
    private static final CharMatcher BLANK =
            CharMatcher.whitespace().or(CharMatcher.anyOf("\u200b\ufeff")).precomputed();

    private ListFile() {}

    /** Throws {@link BadInputException} with the first faulty line. */
    public static BlockSet parse(String name, byte[] bytes) {
        if (bytes.length > LARGEST_FILE) {
            throw new BadInputException(
                    Text.printable(name) + " is larger than 16 MiB", "check that it is the right file, or shorten it");
        }
        try {
            return parse(name, TextDecoder.decodeAnySize(name, bytes));
        } catch (InvalidFileException undecodable) {
            Problem first = undecodable.problems().get(0);
            throw new BadInputException(first.place() + ": " + first.cause(), first.cure());
        }
    }

    static BlockSet parse(String name, String text) {
        List<Cidr> blocks = new ArrayList<>();
        int number = 0;
        for (String line : Splitter.on('\n').split(text)) {
            number++;
            int comment = COMMENT.indexIn(line);
            String entry = BLANK.trimFrom(comment < 0 ? line : line.substring(0, comment));
            if (!entry.isEmpty()) {
                try {
                    blocks.add(block(entry));
                } catch (BadInputException bad) {
                    throw new BadInputException(
                            new SourceLine(name, number) + ": " + bad.reason(),
                            "write one address or block on each line, like 198.51.100.0/24, and start a comment with #");
                }
            }
        }
        BlockSet set = normalized(blocks);
        if (set.size() > MOST_BLOCKS) {
            throw new BadInputException(
                    Text.printable(name) + " has " + set.size() + " blocks, and the limit is " + MOST_BLOCKS,
                    "shorten it");
        }
        return set;
    }

    /** Returns the text that the store keeps of a list, which {@link #parse} reads back. */
    public static String textOf(BlockSet blocks) {
        return blocks.blocks().stream().map(Cidr::brief).collect(Collectors.joining("\n"));
    }

    /** The kernel's rules have no lookup for the prefix length 0, so such a block is split. */
    static BlockSet normalized(List<Cidr> blocks) {
        List<Cidr> split = new ArrayList<>();
        for (Cidr block : Cidr.outermost(blocks)) {
            if (block.length() == 0) {
                split.addAll(block.halves());
            } else {
                split.add(block);
            }
        }
        return BlockSet.of(split);
    }

    /** Host bits are accepted here, because public lists have them and their users cannot correct them. */
    private static Cidr block(String entry) {
        int slash = entry.indexOf('/');
        IpAddress address = IpAddress.parse(slash < 0 ? entry : BLANK.trimFrom(entry.substring(0, slash)));
        if (slash < 0) {
            return Cidr.of(address);
        }
        Integer length = Ints.tryParse(BLANK.trimFrom(entry.substring(slash + 1)));
        if (length == null || length < 0 || length > address.family().bits()) {
            throw new BadInputException(Text.quoted(entry) + " has no valid prefix length", "correct it");
        }
        return new Cidr(address, length);
    }
}
