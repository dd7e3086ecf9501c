package dev.netmoor.model.net;

import com.fasterxml.jackson.annotation.JsonCreator;
import com.fasterxml.jackson.annotation.JsonValue;
import com.google.common.collect.ImmutableSortedSet;
import java.util.AbstractList;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** An immutable, sorted set of CIDR blocks. It is packed into one array, because a public list has 100,000 of them. */
public final class BlockSet {
    public static final BlockSet EMPTY = of(List.of());

    private static final int WORDS = 3;
    private static final long IPV6_FLAG = 1 << 8;

    /** Each block takes three words: its family and length, and the two halves of its address. */
    private final long[] words;

    private final int hash;

    private BlockSet(long[] words) {
        this.words = words;
        this.hash = Arrays.hashCode(words);
    }

    @JsonCreator(mode = JsonCreator.Mode.DELEGATING)
    public static BlockSet of(List<Cidr> blocks) {
        List<Cidr> sorted = ImmutableSortedSet.copyOf(blocks).asList();
        long[] words = new long[sorted.size() * WORDS];
        int at = 0;
        for (Cidr block : sorted) {
            words[at++] = block.length() | (block.family() == Family.IPV6 ? IPV6_FLAG : 0);
            words[at++] = block.network().high();
            words[at++] = block.network().low();
        }
        return new BlockSet(words);
    }

    public int size() {
        return words.length / WORDS;
    }

    /** Returns a view of the blocks, in order. */
    @JsonValue
    public List<Cidr> blocks() {
        return new AbstractList<>() {
            @Override
            public Cidr get(int index) {
                return blockAt(index);
            }

            @Override
            public int size() {
                return BlockSet.this.size();
            }
        };
    }

    /** This lookup requires that no block lies within another. */
    public boolean contains(IpAddress address) {
        int index = indexOf(Cidr.of(address));
        return index >= 0 || (index < -1 && blockAt(-index - 2).contains(address));
    }

    public boolean hasIpv6() {
        return size() > 0 && blockAt(size() - 1).family() == Family.IPV6;
    }

    /** Returns the parts of these blocks that lie within the scope. */
    public List<Cidr> within(Cidr scope) {
        if (IntStream.rangeClosed(0, scope.length())
                .anyMatch(length -> indexOf(new Cidr(scope.network(), length)) >= 0)) {
            return List.of(scope);
        }
        return IntStream.range(-indexOf(scope) - 1, size())
                .mapToObj(this::blockAt)
                .takeWhile(scope::contains)
                .toList();
    }

    /** Returns the blocks that the other set lacks. A block that only overlaps one of the other set counts as lacking. */
    public List<Cidr> without(BlockSet other) {
        List<Cidr> left = new ArrayList<>();
        int theirs = 0;
        for (Cidr block : blocks()) {
            while (theirs < other.size() && other.blockAt(theirs).compareTo(block) < 0) {
                theirs++;
            }
            if (theirs == other.size() || !other.blockAt(theirs).equals(block)) {
                left.add(block);
            }
        }
        return left;
    }

    /** Returns the block's index, or else {@code -(insertion point) - 1}. */
    private int indexOf(Cidr block) {
        int low = 0;
        int high = size() - 1;
        while (low <= high) {
            int middle = (low + high) >>> 1;
            int order = blockAt(middle).compareTo(block);
            if (order == 0) {
                return middle;
            }
            if (order < 0) {
                low = middle + 1;
            } else {
                high = middle - 1;
            }
        }
        return -low - 1;
    }

    private Cidr blockAt(int index) {
        int at = index * WORDS;
        Family family = (words[at] & IPV6_FLAG) == 0 ? Family.IPV4 : Family.IPV6;
        return new Cidr(new IpAddress(family, words[at + 1], words[at + 2]), (int) (words[at] & ~IPV6_FLAG));
    }

    @Override
    public boolean equals(@Nullable Object other) {
        return other instanceof BlockSet set && hash == set.hash && Arrays.equals(words, set.words);
    }

    @Override
    public int hashCode() {
        return hash;
    }

    @Override
    public String toString() {
        return size() + (size() == 1 ? " block" : " blocks");
    }
}
