package dev.netmoor.reconciler.source.etcd;

import dev.netmoor.model.cluster.ClusterRecord;
import dev.netmoor.model.problem.Problem;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * What etcd has.
 *
 * @param records null while it does not answer
 */
public record ClusterUpdate(@Nullable Map<String, ClusterRecord> records, List<Problem> problems) {}
