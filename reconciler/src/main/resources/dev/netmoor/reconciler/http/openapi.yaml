openapi: 3.1.0
info:
  title: netmoor
  version: "1"
  description: |
    This read-only API reports the state of a netmoor daemon. Each GET also answers HEAD, and each connection serves one request.
    Later releases may add fields, and values of `kind` and `key`; clients should ignore the ones they do not know.
    No reply holds the value of an environment variable.

    The control socket serves these routes too, with no token. Its other routes are private to the netmoor command.
  license: {name: Apache-2.0, identifier: Apache-2.0}
servers:
  - url: http://127.0.0.1:9416
security:
  - token: []
  - {}

paths:
  /:
    get:
      operationId: getPage
      summary: The status page
      security: []
      responses:
        "200": {description: The static page, which loads its data from this API, content: {text/html: {}}}
        "304": {$ref: "#/components/responses/Unchanged"}
        "403": {$ref: "#/components/responses/ForeignHost"}
  /assets/{file}:
    get:
      operationId: getAsset
      summary: A part of the status page. The names may change with any release
      security: []
      parameters:
        - {name: file, in: path, required: true, schema: {type: string}, example: main.js}
      responses:
        "200": {description: The file, content: {text/javascript: {}, text/css: {}, image/svg+xml: {}}}
        "304": {$ref: "#/components/responses/Unchanged"}
        "403": {$ref: "#/components/responses/ForeignHost"}
        "404": {$ref: "#/components/responses/NotFound"}
  /openapi.yaml:
    get:
      operationId: getOpenApi
      summary: This file
      security: []
      responses:
        "200": {description: This file, content: {application/yaml: {}}}
        "304": {$ref: "#/components/responses/Unchanged"}
        "403": {$ref: "#/components/responses/ForeignHost"}
  /healthz:
    get:
      operationId: getHealth
      summary: Reports whether the loop is alive. Problems and an unreachable Docker do not affect the result
      security: []
      responses:
        "200": {description: The loop is alive, content: {text/plain: {}}}
        "403": {$ref: "#/components/responses/ForeignHost"}
        "503": {description: The loop has been stuck for 20 seconds, content: {text/plain: {}}}
  /readyz:
    get:
      operationId: getReadiness
      summary: Reports whether the first pass is done and the required nftables rules are loaded
      security: []
      responses:
        "200": {description: The daemon is ready, content: {text/plain: {}}}
        "403": {$ref: "#/components/responses/ForeignHost"}
        "503": {description: The text says what is missing and why, content: {text/plain: {}}}
  /metrics:
    get:
      operationId: getMetrics
      summary: Metrics for Prometheus
      responses:
        "200": {description: "The text format, version 0.0.4", content: {text/plain: {}}}
        "304": {$ref: "#/components/responses/Unchanged"}
        "401": {$ref: "#/components/responses/NoToken"}
        "403": {$ref: "#/components/responses/ForeignHost"}
  /v1/status:
    get:
      operationId: getStatus
      summary: The state of the host after the latest pass
      responses:
        "200":
          description: The status, also before the first pass
          content: {application/json: {schema: {$ref: "#/components/schemas/Status"}}}
        "304": {$ref: "#/components/responses/Unchanged"}
        "401": {$ref: "#/components/responses/NoToken"}
        "403": {$ref: "#/components/responses/ForeignHost"}
  /v1/containers:
    get:
      operationId: listContainers
      summary: The containers that run and have settings or problems
      responses:
        "200":
          description: The containers, sorted by name
          content: {application/json: {schema: {type: array, items: {$ref: "#/components/schemas/Container"}}}}
        "304": {$ref: "#/components/responses/Unchanged"}
        "401": {$ref: "#/components/responses/NoToken"}
        "403": {$ref: "#/components/responses/ForeignHost"}
  /v1/floats:
    get:
      operationId: listFloats
      summary: The floating IPs that are held or reserved, and the pools
      responses:
        "200":
          description: The addresses and the pools
          content: {application/json: {schema: {$ref: "#/components/schemas/Floats"}}}
        "304": {$ref: "#/components/responses/Unchanged"}
        "401": {$ref: "#/components/responses/NoToken"}
        "403": {$ref: "#/components/responses/ForeignHost"}
  /v1/containers/{name}:
    get:
      operationId: getContainer
      summary: Any one container, running or not
      parameters:
        - {name: name, in: path, required: true, schema: {type: string}, example: web}
      responses:
        "200":
          description: The container
          content: {application/json: {schema: {$ref: "#/components/schemas/Container"}}}
        "304": {$ref: "#/components/responses/Unchanged"}
        "401": {$ref: "#/components/responses/NoToken"}
        "403": {$ref: "#/components/responses/ForeignHost"}
        "404": {$ref: "#/components/responses/NotFound"}
        "503": {$ref: "#/components/responses/Unavailable"}
  /v1/diff:
    get:
      operationId: getDiff
      summary: A dry run against Docker and the kernel as they are now
      description: A dry run reads every container, so do not poll this route. Concurrent requests share one run.
      responses:
        "200":
          description: The plan
          content: {application/json: {schema: {$ref: "#/components/schemas/Diff"}}}
        "304": {$ref: "#/components/responses/Unchanged"}
        "401": {$ref: "#/components/responses/NoToken"}
        "403": {$ref: "#/components/responses/ForeignHost"}
        "503": {$ref: "#/components/responses/Unavailable"}
  /v1/flows:
    get:
      operationId: listFlows
      summary: The totals of the connections that were seen, by client, server, port and verdict
      parameters:
        - name: name
          in: query
          description: Only the flows with this container, service, project, DNS name or address at either end
          schema: {type: string}
        - name: dropped
          in: query
          description: Only the flows that were dropped or audited
          schema: {type: boolean}
        - name: since
          in: query
          description: Only the flows that were last seen at or after this time
          schema: {type: string, format: date-time}
      responses:
        "200":
          description: The flows, sorted by client, server and port. A connection appears about a second after it began
          content: {application/json: {schema: {$ref: "#/components/schemas/Flows"}}}
        "304": {$ref: "#/components/responses/Unchanged"}
        "400":
          description: A parameter is malformed
          content: {application/json: {schema: {$ref: "#/components/schemas/Error"}}}
        "401": {$ref: "#/components/responses/NoToken"}
        "403": {$ref: "#/components/responses/ForeignHost"}
  /v1/flows/{id}:
    get:
      operationId: getFlow
      summary: One flow, and what would happen to such a connection now
      parameters:
        - {name: id, in: path, required: true, schema: {type: string}, example: "1c74b8e987da90aa91fd"}
      responses:
        "200":
          description: The flow and its explanation
          content: {application/json: {schema: {$ref: "#/components/schemas/ExplainedFlow"}}}
        "304": {$ref: "#/components/responses/Unchanged"}
        "401": {$ref: "#/components/responses/NoToken"}
        "403": {$ref: "#/components/responses/ForeignHost"}
        "404": {$ref: "#/components/responses/NotFound"}
        "503": {$ref: "#/components/responses/Unavailable"}
  /v1/changes:
    get:
      operationId: getChanges
      summary: The latest changes that this daemon made, at most 1000
      description: |
        With `Accept: text/event-stream`, the reply is a stream of those changes and of all later ones. The data of an
        event `change` is an `AppliedChange`. An event `gap` says that changes may have been missed.
      parameters:
        - name: Last-Event-ID
          in: header
          description: The stream resumes after the event with this id
          schema: {type: string, pattern: "^[0-9]{1,18}$"}
      responses:
        "200":
          description: The changes, oldest first
          content:
            application/json: {schema: {$ref: "#/components/schemas/RecentChanges"}}
            text/event-stream: {}
        "304": {$ref: "#/components/responses/Unchanged"}
        "400":
          description: Last-Event-ID is not an id
          content: {application/json: {schema: {$ref: "#/components/schemas/Error"}}}
        "401": {$ref: "#/components/responses/NoToken"}
        "403": {$ref: "#/components/responses/ForeignHost"}
        "503": {$ref: "#/components/responses/Unavailable"}

components:
  securitySchemes:
    token:
      type: http
      scheme: bearer
      description: The contents of the daemon's --token-file. The token is required only if that option is set
  responses:
    Unchanged:
      description: The reply still has the ETag that If-None-Match names
    NoToken:
      description: The token is missing or wrong
      content: {application/json: {schema: {$ref: "#/components/schemas/Error"}}}
    ForeignHost:
      description: The Host header is not a name of this host
      content: {application/json: {schema: {$ref: "#/components/schemas/Error"}}}
    NotFound:
      description: No object has that name
      content: {application/json: {schema: {$ref: "#/components/schemas/Error"}}}
    Unavailable:
      description: The daemon is starting or busy, or cannot read the kernel
      content: {application/json: {schema: {$ref: "#/components/schemas/Error"}}}

  schemas:
    Status:
      type: object
      required: [state, ready, daemon, docker, policy, hostResources, nodes, networks, services, floats, containers, problems]
      properties:
        state: {$ref: "#/components/schemas/State"}
        ready: {type: boolean, description: Whether the first pass is done}
        daemon: {$ref: "#/components/schemas/Daemon"}
        docker: {$ref: "#/components/schemas/Docker"}
        policy: {type: [string, "null"], description: The name of the policy file that is in force}
        hostResources:
          type: array
          description: The host's resources that belong to no single container
          items: {$ref: "#/components/schemas/Resource"}
        nodes:
          type: array
          description: The hosts of the cluster as last read from etcd. The list is empty without a cluster
          items: {$ref: "#/components/schemas/Node"}
        networks: {type: array, items: {$ref: "#/components/schemas/Network"}}
        services: {type: array, items: {$ref: "#/components/schemas/Service"}}
        floats: {$ref: "#/components/schemas/Floats"}
        containers:
          type: array
          description: The running containers that have settings or problems
          items: {$ref: "#/components/schemas/Container"}
        problems:
          type: array
          description: The problems of the host and of all containers
          items: {$ref: "#/components/schemas/Problem"}
    State:
      enum: [converged, pending, failing]
      description: The state is failing if any problem is an error, and otherwise pending if any problem is pending
    Daemon:
      type: object
      required: [version, hostname, startedAt]
      properties:
        version: {type: string}
        hostname: {type: string}
        startedAt: {type: string, format: date-time}
    Docker:
      type: object
      required: [connected, version]
      properties:
        connected: {type: boolean, description: "While this is false, containers and networks are the last known ones"}
        version: {type: string, description: The version is empty until Docker has answered once}
    Network:
      type: object
      required: [name, id, driver, type, bridge, internal, subnets, members]
      properties:
        name: {type: string}
        id: {type: string}
        driver: {type: string}
        type: {type: [string, "null"], description: The type is null unless netmoor is the driver, examples: [bridge, routed, overlay]}
        bridge: {type: [string, "null"], description: The network's device on the host}
        internal: {type: boolean}
        subnets: {type: array, items: {type: string, examples: [172.17.0.0/16]}}
        members:
          type: array
          description: All running containers on the network, with or without settings
          items: {$ref: "#/components/schemas/Member"}
    Member:
      type: object
      required: [container, addresses]
      properties:
        container: {type: string}
        addresses: {$ref: "#/components/schemas/Addresses"}
    Node:
      type: object
      required: [name, self, alive, silentSince, addresses, subnets, containers]
      properties:
        name: {type: string}
        self: {type: boolean, description: Whether the node is this host}
        alive: {type: boolean, description: Whether the node's daemon is connected to etcd}
        silentSince: {type: [string, "null"], format: date-time}
        addresses: {$ref: "#/components/schemas/Addresses"}
        subnets: {type: array, description: The node's subnets of the shared networks, items: {type: string}}
        containers: {type: integer, description: The number of the node's containers on shared networks}
    Service:
      type: object
      required: [name, project, fronts, members]
      properties:
        name: {type: string}
        project: {type: [string, "null"]}
        fronts:
          type: array
          description: The addresses at which connections are balanced over the healthy members
          items: {type: string, examples: ["10.96.0.10:80/tcp"]}
        members: {type: array, items: {$ref: "#/components/schemas/ServiceMember"}}
    ServiceMember:
      type: object
      required: [number, container, health]
      properties:
        number: {type: integer}
        container: {type: string}
        health: {enum: [healthy, starting, unhealthy, paused], description: A container without a health check counts as healthy}
    Floats:
      type: object
      required: [addresses, pools]
      properties:
        addresses:
          type: array
          description: The floating IPs of this host and of the other nodes, sorted by address
          items: {$ref: "#/components/schemas/FloatingIp"}
        pools: {type: array, items: {$ref: "#/components/schemas/FloatingIpPool"}}
    FloatingIp:
      type: object
      required: [address, pool, state, container, reservedFor, node, target]
      properties:
        address: {type: string, examples: [203.0.113.48]}
        pool: {type: [string, "null"]}
        state:
          enum: [held, reserved, pending, silent]
          description: >-
            No container answers on a reserved address. A pending one awaits etcd's confirmation, and a silent one was
            held by a node that is now silent
        container: {type: string, description: "The name that holds the address, or else the name that it is reserved for"}
        reservedFor: {type: [string, "null"], description: The name that a pool gave the address to}
        node: {type: [string, "null"], description: Null without a cluster}
        target: {type: [string, "null"], description: "The container's address, if a container of this host holds the floating IP"}
    FloatingIpPool:
      type: object
      required: [name, blocks, used]
      properties:
        name: {type: string}
        blocks: {type: array, items: {type: string, examples: [203.0.113.48/29]}}
        used: {type: integer, description: How many of its addresses are held or reserved}
    Addresses: {type: array, items: {type: string, examples: [172.17.0.2, "fd00::2"]}}
    Container:
      type: object
      required: [name, id, image, running, state, networks, addresses, settings, links, ports, drops, resources,
                 problems]
      properties:
        name: {type: string}
        id: {type: string}
        image: {type: string}
        running: {type: boolean}
        state: {$ref: "#/components/schemas/State"}
        networks: {type: array, items: {type: string}, description: The network with the default route comes first}
        addresses: {$ref: "#/components/schemas/Addresses"}
        settings: {type: array, items: {$ref: "#/components/schemas/Setting"}}
        links: {type: array, items: {$ref: "#/components/schemas/Link"}}
        ports: {type: array, items: {$ref: "#/components/schemas/Port"}}
        drops:
          type: object
          description: The packets that the container's own rules have dropped, or null for a direction without rules
          required: [inbound, outbound]
          properties:
            inbound: {type: [integer, "null"]}
            outbound: {type: [integer, "null"]}
        resources:
          type: array
          description: |
            The container's own resources come first, then those that it needs on the host. A shared resource, such
            as the nftables table, is listed with the first container that needs it.
          items: {$ref: "#/components/schemas/Resource"}
        problems: {type: array, items: {$ref: "#/components/schemas/Problem"}}
    Setting:
      type: object
      required: [key, item, place]
      properties:
        key: {type: string, examples: [publish]}
        item: {type: string, examples: ["8080:80/tcp"]}
        place: {type: string, examples: [label netmoor.publish, "policy.yaml:12"]}
    Link:
      type: object
      required: [alias, peer, target, addresses]
      properties:
        alias: {type: string}
        peer: {type: string, description: The peer as the setting names it}
        target: {type: [string, "null"], description: "The container that the peer resolves to, or null while there is none"}
        addresses: {$ref: "#/components/schemas/Addresses"}
    Port:
      type: object
      description: A port or port range that netmoor publishes
      required: [protocol, hostAddress, hostPorts, containerAddress, containerPorts]
      properties:
        protocol: {type: string, examples: [tcp, udp]}
        hostAddress: {type: string, examples: [0.0.0.0]}
        hostPorts: {$ref: "#/components/schemas/PortRange"}
        containerAddress: {type: string}
        containerPorts: {$ref: "#/components/schemas/PortRange"}
    PortRange: {type: string, pattern: "^[0-9]+(-[0-9]+)?$"}
    Resource:
      type: object
      description: A desired resource beside the observed one. The texts are for people, and may change between releases
      required: [kind, onHost, state, desired, observed, cause]
      properties:
        kind: {$ref: "#/components/schemas/Kind"}
        onHost: {type: boolean, description: False if the resource is in the container's own namespaces}
        state:
          enum: [present, missing, different, unwanted, unknown]
          description: The state is unknown if the resource could not be read. The two texts omit secrets, so do not compare them
        desired: {type: [string, "null"]}
        observed: {type: [string, "null"]}
        cause: {type: [string, "null"], description: The location of the setting that asks for the resource}
    Kind: {type: string, pattern: "^[a-z][a-z0-9-]*$", examples: [port, route, neighbor, hosts, env]}
    Action: {enum: [add, replace, remove]}
    Problem:
      type: object
      required: [severity, code, container, source, place, cause, cure]
      properties:
        severity: {enum: [notice, pending, error]}
        code:
          type: string
          description: The kind of fault, such as port-in-use. The manual's page on problems lists the codes, and a later release may add more
        source: {$ref: "#/components/schemas/ProblemSource"}
        container: {type: [string, "null"], description: The container is null for a problem of the host}
        place: {type: string}
        cause: {type: string}
        cure: {type: string}
    ProblemSource:
      type: object
      description: The object that a problem concerns
      required: [type, name, key, origin, sharer, peer]
      properties:
        type: {type: string, description: "setting, label, network, service, file, container, host, cluster, docker, store or unknown"}
        name: {type: [string, "null"], description: "The name of the label, network, service or file"}
        key: {type: [string, "null"], description: "The key of the setting, such as publish"}
        origin: {type: [string, "null"], description: "Where the setting comes from: LIVE_COMMAND, POLICY_FILE, LABEL, DOCKER_OPTION or IMAGE_LABEL"}
        sharer: {type: [string, "null"], description: "The container that stated the setting, if it shares this container's network namespace"}
        peer: {type: [string, "null"], description: The absent peer of a link}
    Diff:
      type: object
      required: [changes, actions, problems, summary, flows]
      properties:
        flows: {$ref: "#/components/schemas/CutFlows"}
        summary: {$ref: "#/components/schemas/Summary"}
        changes: {type: array, items: {$ref: "#/components/schemas/PlannedChange"}}
        actions:
          type: array
          description: |
            The planned steps that are not changes to kernel objects or files. The summary does not count them. An action
            is left out if the state that it would change is unknown.
          items: {$ref: "#/components/schemas/PlannedAction"}
        problems: {type: array, items: {$ref: "#/components/schemas/Problem"}}
    CutFlows:
      type: [object, "null"]
      description: What the plan would do to the flows that were seen, or null if those are not known
      required: [cut, judged, unjudged]
      properties:
        cut:
          type: array
          description: The flows that pass now and would be blocked. Their `decidedBy` is what would block them
          items: {$ref: "#/components/schemas/Flow"}
        judged: {type: integer, description: The flows that were traced. It is 0 if nothing would change}
        unjudged: {type: integer, description: "The flows that could not be traced, such as those of a stopped container"}
    Flows:
      type: object
      required: [recording, suppressed, lost, unseenNetworks, flows]
      properties:
        recording: {type: boolean, description: "False with `host.flows: off`, and while the kernel's log cannot be read"}
        suppressed: {type: integer, description: The packets that the kernel's rate limit did not log}
        lost: {type: integer, description: The logged packets that the daemon could not take in time}
        unseenNetworks:
          type: array
          description: The networks whose containers leave no flow when they connect to each other
          items: {type: string}
        flows: {type: array, items: {$ref: "#/components/schemas/Flow"}}
    Flow:
      type: object
      required: [id, client, server, protocol, port, verdict, count, firstSeen, lastSeen, decidedBy]
      properties:
        id: {type: string, description: It stays the same across restarts of the containers and of the daemon}
        client: {$ref: "#/components/schemas/FlowEnd"}
        server: {$ref: "#/components/schemas/FlowEnd"}
        protocol: {type: string, description: A name or else a number, examples: [tcp, udp, sctp, icmp, "47"]}
        port:
          type: [integer, "null"]
          description: The server's own port. It is null without ports, and in the total for all further ports of a scan
        verdict: {enum: [allowed, dropped, audited]}
        count: {type: integer, description: "The connections, or for a dropped flow the packets"}
        firstSeen: {type: string, format: date-time}
        lastSeen: {type: string, format: date-time}
        decidedBy: {type: [string, "null"], description: "The setting that gives the flow this verdict now, if one does"}
    FlowEnd:
      type: object
      required: [type, name, service, project, address, several]
      properties:
        type: {enum: [container, host, outside]}
        name:
          type: [string, "null"]
          description: |
            A container's name, or the DNS name that the client looked up, which the client chooses and which is not
            trusted. It is `@internet` or `@private` for an outside end that stands for several.
        service: {type: [string, "null"]}
        project: {type: [string, "null"]}
        address: {type: string, description: The address in the latest packet}
        several:
          type: boolean
          description: Whether the end stands for all further outside addresses, or for all one-off containers of a service
    ExplainedFlow:
      type: object
      required: [flow, why, whyError]
      properties:
        flow: {$ref: "#/components/schemas/Flow"}
        why: {$ref: "#/components/schemas/Trace"}
        whyError: {type: [string, "null"], description: "Why there is no trace, such as that a container no longer runs"}
    Trace:
      type: [object, "null"]
      description: One connection as `netmoor why --format json` prints it
      required: [allowed, path, notInForce, reasons]
      properties:
        allowed: {type: boolean}
        path: {type: string}
        notInForce:
          type: array
          description: The settings that affect the connection and that the kernel does not hold
          items:
            type: object
            required: [container, place, text]
            properties:
              container: {type: [string, "null"]}
              place: {type: string}
              text: {type: string}
        reasons:
          type: array
          description: The decisions that the connection meets, in order
          items:
            type: object
            required: [allows, container, place, text]
            properties:
              allows: {type: boolean}
              container: {type: [string, "null"]}
              place: {type: string}
              text: {type: string}
    Summary:
      type: object
      description: Counts the changes by action, and the problems that are errors
      required: [add, replace, remove, errors]
      properties:
        add: {type: integer}
        replace: {type: integer}
        remove: {type: integer}
        errors: {type: integer}
    Detail:
      type: object
      description: A hosts entry, or the name of a variable, that differs
      required: [action, item]
      properties:
        action: {$ref: "#/components/schemas/Action"}
        item: {type: string}
    PlannedChange:
      type: object
      required: [action, kind, inContainer, before, after, details, container, cause]
      properties:
        details: {type: array, items: {$ref: "#/components/schemas/Detail"}}
        action: {$ref: "#/components/schemas/Action"}
        kind: {$ref: "#/components/schemas/Kind"}
        inContainer: {type: [string, "null"], description: "The container in which it would be applied, or null for the host"}
        before: {type: [string, "null"]}
        after: {type: [string, "null"]}
        container: {type: [string, "null"], description: "The container whose setting causes it, or null for a host setting"}
        cause: {type: string}
    PlannedAction:
      type: object
      required: [action, type, target, container, cause]
      properties:
        action: {$ref: "#/components/schemas/Action"}
        type:
          type: string
          description: The type of object. A later release may add more types
          examples: [docker-network, etcd-key, dns-listener, conntrack, cloud]
        target: {type: string, description: "The network's name, the etcd key or the listener's address. An etcd value is never shown"}
        container: {type: [string, "null"], description: "The container that the action concerns, or null for the host"}
        cause: {type: string}
    RecentChanges:
      type: object
      required: [changes]
      properties:
        changes: {type: array, items: {$ref: "#/components/schemas/AppliedChange"}}
    AppliedChange:
      type: object
      description: A change that was applied. A range of ports counts as one change
      required: [id, time, repair, action, kind, inContainer, before, after, container, cause]
      properties:
        id: {type: integer, format: int64, description: "The id increases with each change, also across restarts"}
        time: {type: string, format: date-time}
        repair: {type: boolean, description: "True if the change undid drift, false if it followed a change of the desired state"}
        action: {$ref: "#/components/schemas/Action"}
        kind: {$ref: "#/components/schemas/Kind"}
        inContainer: {type: [string, "null"], description: "The container in which it was applied, or null for the host"}
        before: {type: [string, "null"]}
        after: {type: [string, "null"]}
        container: {type: [string, "null"], description: "The container whose setting caused it, or null for a host setting"}
        cause: {type: string}
    Error:
      type: object
      required: [cause, cure]
      properties:
        cause: {type: string}
        cure: {type: string}
