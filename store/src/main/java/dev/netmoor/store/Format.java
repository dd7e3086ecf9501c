package dev.netmoor.store;

import java.util.List;

/**
 * The store's format, given as its list of migrations. The first one creates format 1. A released migration never
 * changes. A change to a stored record needs a new migration and a test fixture of the new format.
 */
record Format(List<String> migrations) {
    static final Format CURRENT = new Format(List.of(
            """
            CREATE TABLE documents (
                kind TEXT NOT NULL,
                key TEXT NOT NULL,
                body TEXT NOT NULL,
                PRIMARY KEY (kind, key)
            ) WITHOUT ROWID""",
            // Format 2 adds gateway modes to networks and name servers to running containers. The next sync with Docker
            // replaces these defaults.
            """
            UPDATE documents SET body = json_set(
                body,
                iif(kind = 'network', '$.gatewayModes', '$.network.gatewayModes'),
                json('{"ipv4":"NAT","ipv6":"NAT","trustedDevices":[],"masqueradeOff":false}'))
            WHERE kind IN ('network', 'driver-network') AND json_valid(body);
            UPDATE documents SET body = json_set(
                body, iif(kind = 'container', '$.sandbox.nameServers', '$.container.sandbox.nameServers'), json('[]'))
            WHERE kind IN ('container', 'arrival', 'fact') AND CASE WHEN json_valid(body) THEN
                json_type(body, iif(kind = 'container', '$.sandbox', '$.container.sandbox')) = 'object' END""",
            // Format 3 adds the hostname and the networks of a restart policy to containers, and the pool to the claims
            // on floating IPs. It keeps the leases of one setting in one row, and 256 live changes in one row.
            """
            UPDATE documents SET body = json_set(
              body, iif(kind = 'container', '$.hostname', '$.container.hostname'), json('null'),
              iif(kind = 'container', '$.restartsOn', '$.container.restartsOn'), json('[]'))
            WHERE kind IN ('container', 'arrival', 'fact') AND CASE WHEN json_valid(body) THEN
              json_type(body, iif(kind = 'container', '$', '$.container')) = 'object' END;
            UPDATE documents SET body = json_set(body, '$.pool', json('null'))
            WHERE kind = 'fact' AND CASE WHEN json_valid(body) THEN json_extract(body, '$.fact') = 'holding' END;
            INSERT INTO documents
            SELECT 'live-changes', format('%09d', key / 256) AS row, '[' || group_concat(body, ',' ORDER BY key) || ']'
            FROM documents WHERE kind = 'live-change' GROUP BY row;
            INSERT INTO documents
            SELECT 'leases', iif(json_valid(body), concat(body ->> 'container', ' ', body ->> 'key'), '') AS row,
              '[' || group_concat(body, ',' ORDER BY key) || ']'
            FROM documents WHERE kind = 'lease' GROUP BY row;
            DELETE FROM documents WHERE kind IN ('live-change', 'lease')"""));

    int version() {
        return migrations.size();
    }
}
