package dev.netmoor.reconciler.cluster;

import dev.netmoor.model.cluster.ClusterRecord;
import dev.netmoor.model.problem.Problem;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * What etcd has.
 *
 * @param facts null while it does not answer
 */
public record ClusterUpdate(@Nullable Map<String, ClusterRecord> facts, List<Problem> problems) {}
