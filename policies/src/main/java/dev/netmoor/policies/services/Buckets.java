package dev.netmoor.policies.services;

import dev.netmoor.model.resource.services.BackendBuckets;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;

/** Divides a service's buckets evenly among its members, so that few change hands when one comes or goes. */
public final class Buckets {
    /** Neighboring buckets of one member. */
    public record Run(int first, int last, int member) {}

    private final int[] owners = new int[BackendBuckets.BUCKETS];

    private Buckets() {}

    /** Depends on nothing but the members' numbers, which must be in order. Those past the count of buckets get none. */
    public static List<Run> among(List<Integer> members) {
        Buckets buckets = new Buckets();
        // As if the service had grown one member at a time, and then lost those that are missing.
        for (int size = 1; size <= Math.min(members.get(members.size() - 1), BackendBuckets.BUCKETS); size++) {
            buckets.even(IntStream.rangeClosed(1, size).boxed().toList());
        }
        buckets.even(members);
        return buckets.runs();
    }

    private void even(List<Integer> members) {
        Map<Integer, Integer> room = new LinkedHashMap<>();
        for (int rank = 0; rank < members.size(); rank++) {
            room.put(
                    members.get(rank),
                    owners.length / members.size() + (rank < owners.length % members.size() ? 1 : 0));
        }
        Deque<Integer> loose = new ArrayDeque<>();
        for (int bucket = 0; bucket < owners.length; bucket++) {
            if (room.getOrDefault(owners[bucket], 0) > 0) {
                room.merge(owners[bucket], -1, Integer::sum);
            } else {
                loose.add(bucket);
            }
        }
        room.forEach((member, count) -> IntStream.range(0, count).forEach(each -> owners[loose.remove()] = member));
    }

    private List<Run> runs() {
        List<Run> runs = new ArrayList<>();
        int first = 0;
        for (int bucket = 0; bucket < owners.length; bucket++) {
            if (bucket + 1 == owners.length || owners[bucket + 1] != owners[bucket]) {
                runs.add(new Run(first, bucket, owners[bucket]));
                first = bucket + 1;
            }
        }
        return runs;
    }
}
