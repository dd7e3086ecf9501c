package dev.netmoor.policies.addresses;

import dev.netmoor.model.net.Cidr;
import dev.netmoor.model.net.IpAddress;
import java.math.BigInteger;
import java.util.Collection;
import java.util.Optional;

/** Finds the lowest free block. It steps from obstacle to obstacle, so the size of the space costs nothing. */
public final class FirstFit {
    private FirstFit() {}

    public static Optional<Cidr> within(Cidr space, int length, Collection<Cidr> obstacles) {
        BigInteger size = BigInteger.ONE.shiftLeft(space.family().bits() - length);
        BigInteger start = numberOf(space.network());
        for (Cidr obstacle : obstacles.stream().filter(space::overlaps).sorted().toList()) {
            if (numberOf(obstacle.network()).compareTo(start.add(size)) >= 0) {
                break;
            }
            start = start.max(
                    numberOf(obstacle.last()).divide(size).add(BigInteger.ONE).multiply(size));
        }
        return length >= space.length() && start.compareTo(numberOf(space.last())) <= 0
                ? Optional.of(new Cidr(
                        new IpAddress(
                                space.family(), start.shiftRight(Long.SIZE).longValue(), start.longValue()),
                        length))
                : Optional.empty();
    }

    private static BigInteger numberOf(IpAddress address) {
        return new BigInteger(1, address.bytes());
    }
}
