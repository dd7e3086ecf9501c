package dev.netmoor.reconciler.source.etcd;

import dev.netmoor.model.cluster.ClusterRecord;
import dev.netmoor.model.problem.Problem;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * The current contents of etcd.
 *
 * @param records the records by key, or null while etcd is unreachable
 */
public record ClusterUpdate(@Nullable Map<String, ClusterRecord> records, List<Problem> problems) {}
