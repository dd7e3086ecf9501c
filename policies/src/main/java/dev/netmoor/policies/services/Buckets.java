package dev.netmoor.policies.services;

import dev.netmoor.model.resource.services.BackendBuckets;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;

/** Divides a service's buckets evenly among its members, so that few buckets move when a member comes or goes. */
public final class Buckets {
    /** Neighboring buckets of one member. */
    public record Range(int first, int last, int member) {}

    private final int[] owners = new int[BackendBuckets.BUCKETS];

    private Buckets() {}

    /** The result depends only on the members' numbers, which must be sorted. Members beyond the count of buckets get none. */
    public static List<Range> among(List<Integer> members) {
        Buckets buckets = new Buckets();
        // The buckets are divided as if the service had grown one member at a time, and had then lost those that are
        // missing.
        for (int size = 1; size <= Math.min(members.get(members.size() - 1), BackendBuckets.BUCKETS); size++) {
            buckets.rebalance(IntStream.rangeClosed(1, size).boxed().toList());
        }
        buckets.rebalance(members);
        return buckets.ranges();
    }

    private void rebalance(List<Integer> members) {
        Map<Integer, Integer> quota = new LinkedHashMap<>();
        for (int rank = 0; rank < members.size(); rank++) {
            quota.put(
                    members.get(rank),
                    owners.length / members.size() + (rank < owners.length % members.size() ? 1 : 0));
        }
        Deque<Integer> unassigned = new ArrayDeque<>();
        for (int bucket = 0; bucket < owners.length; bucket++) {
            if (quota.getOrDefault(owners[bucket], 0) > 0) {
                quota.merge(owners[bucket], -1, Integer::sum);
            } else {
                unassigned.add(bucket);
            }
        }
        quota.forEach(
                (member, count) -> IntStream.range(0, count).forEach(each -> owners[unassigned.remove()] = member));
    }

    private List<Range> ranges() {
        List<Range> ranges = new ArrayList<>();
        int first = 0;
        for (int bucket = 0; bucket < owners.length; bucket++) {
            if (bucket + 1 == owners.length || owners[bucket + 1] != owners[bucket]) {
                ranges.add(new Range(first, bucket, owners[bucket]));
                first = bucket + 1;
            }
        }
        return ranges;
    }
}
