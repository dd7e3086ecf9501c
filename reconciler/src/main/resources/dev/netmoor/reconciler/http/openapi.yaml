openapi: 3.1.0
info:
  title: netmoor
  version: "1"
  description: |
    What a netmoor daemon knows, read-only. Each GET also answers HEAD, and each connection serves one request.
    Later releases may add fields, and values of `kind` and `key`; clients should pass over what they do not know.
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
        "200": {description: A page that holds no data, content: {text/html: {}}}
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
      summary: Whether the loop is alive. Problems, and an absent Docker, do not count
      security: []
      responses:
        "200": {description: It is, content: {text/plain: {}}}
        "403": {$ref: "#/components/responses/ForeignHost"}
        "503": {description: The loop has not come round for 20 seconds, content: {text/plain: {}}}
  /readyz:
    get:
      operationId: getReadiness
      summary: Whether the first pass is done, and the fixed nftables rules that are needed are loaded
      security: []
      responses:
        "200": {description: Both are so, content: {text/plain: {}}}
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
      summary: How things stood after the latest pass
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
          description: In order of name
          content: {application/json: {schema: {type: array, items: {$ref: "#/components/schemas/Container"}}}}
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
      description: It reads every container, so do not poll it. Clients that ask at the same time share one run.
      responses:
        "200":
          description: The plan
          content: {application/json: {schema: {$ref: "#/components/schemas/Diff"}}}
        "304": {$ref: "#/components/responses/Unchanged"}
        "401": {$ref: "#/components/responses/NoToken"}
        "403": {$ref: "#/components/responses/ForeignHost"}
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
          description: Makes a stream begin after the event with this id
          schema: {type: string, pattern: "^[0-9]{1,18}$"}
      responses:
        "200":
          description: Oldest first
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
      description: The text of the daemon's --token-file. Needed only if it has one
  responses:
    Unchanged:
      description: If-None-Match holds the ETag of what the reply would be
    NoToken:
      description: The token is missing or wrong
      content: {application/json: {schema: {$ref: "#/components/schemas/Error"}}}
    ForeignHost:
      description: The Host header is not a name of this host
      content: {application/json: {schema: {$ref: "#/components/schemas/Error"}}}
    NotFound:
      description: There is nothing of that name
      content: {application/json: {schema: {$ref: "#/components/schemas/Error"}}}
    Unavailable:
      description: The daemon is starting or busy, or cannot read the kernel
      content: {application/json: {schema: {$ref: "#/components/schemas/Error"}}}

  schemas:
    Status:
      type: object
      required: [state, ready, daemon, docker, policy, hostResources, nodes, networks, services, containers, problems]
      properties:
        state: {$ref: "#/components/schemas/State"}
        ready: {type: boolean, description: Whether the first pass is done}
        daemon: {$ref: "#/components/schemas/Daemon"}
        docker: {$ref: "#/components/schemas/Docker"}
        policy: {type: [string, "null"], description: The name of the policy file that is in force}
        hostResources:
          type: array
          description: What is on the host for no one container
          items: {$ref: "#/components/schemas/Resource"}
        nodes:
          type: array
          description: The hosts of its cluster, as etcd last said; none without one
          items: {$ref: "#/components/schemas/Node"}
        networks: {type: array, items: {$ref: "#/components/schemas/Network"}}
        services: {type: array, items: {$ref: "#/components/schemas/Service"}}
        containers:
          type: array
          description: Those that run and have settings or problems
          items: {$ref: "#/components/schemas/Container"}
        problems:
          type: array
          description: Of the host and of all containers
          items: {$ref: "#/components/schemas/Problem"}
    State:
      enum: [converged, pending, failing]
      description: failing if there is an error, else pending if something is waited for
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
        connected: {type: boolean, description: "If not, containers and networks are as last heard"}
        version: {type: string, description: Empty until Docker has answered once}
    Network:
      type: object
      required: [name, id, driver, type, bridge, internal, subnets, members]
      properties:
        name: {type: string}
        id: {type: string}
        driver: {type: string}
        type: {type: [string, "null"], description: Only if netmoor is its driver, examples: [bridge, routed, overlay]}
        bridge: {type: [string, "null"], description: Its device on the host}
        internal: {type: boolean}
        subnets: {type: array, items: {type: string, examples: [172.17.0.0/16]}}
        members:
          type: array
          description: Every running container on it, with settings or without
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
        self: {type: boolean, description: Whether it is this host}
        alive: {type: boolean, description: Whether its daemon is in touch with etcd}
        silentSince: {type: [string, "null"], format: date-time}
        addresses: {$ref: "#/components/schemas/Addresses"}
        subnets: {type: array, description: Its parts of the shared networks, items: {type: string}}
        containers: {type: integer, description: How many it has on shared networks}
    Service:
      type: object
      required: [name, project, fronts, members]
      properties:
        name: {type: string}
        project: {type: [string, "null"]}
        fronts:
          type: array
          description: Where connections are balanced over its healthy members
          items: {type: string, examples: ["10.96.0.10:80/tcp"]}
        members: {type: array, items: {$ref: "#/components/schemas/ServiceMember"}}
    ServiceMember:
      type: object
      required: [number, container, health]
      properties:
        number: {type: integer}
        container: {type: string}
        health: {enum: [healthy, starting, unhealthy, paused], description: healthy too if it has no health check}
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
        networks: {type: array, items: {type: string}, description: The one with its default route first}
        addresses: {$ref: "#/components/schemas/Addresses"}
        settings: {type: array, items: {$ref: "#/components/schemas/Setting"}}
        links: {type: array, items: {$ref: "#/components/schemas/Link"}}
        ports: {type: array, items: {$ref: "#/components/schemas/Port"}}
        drops:
          type: object
          description: The packets that `allow` and `egress` have dropped, or null where that key is not set
          required: [inbound, outbound]
          properties:
            inbound: {type: [integer, "null"]}
            outbound: {type: [integer, "null"]}
        resources:
          type: array
          description: |
            Those in its own namespaces, then those on the host that it causes. One that several containers need, such
            as the nftables table, is listed with the first of them.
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
        peer: {type: string, description: As the setting names it}
        target: {type: [string, "null"], description: The container that the peer stands for; null while there is none}
        addresses: {$ref: "#/components/schemas/Addresses"}
    Port:
      type: object
      description: A port that netmoor publishes, or a run of them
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
      description: What is wanted in one place beside what is there. The texts are for people, and may be reworded
      required: [kind, onHost, state, desired, observed, cause]
      properties:
        kind: {$ref: "#/components/schemas/Kind"}
        onHost: {type: boolean, description: False if it is in the container's own namespaces}
        state:
          enum: [present, missing, different, unwanted, unknown]
          description: unknown if it could not be read. The two texts leave secrets out, so they cannot tell this
        desired: {type: [string, "null"]}
        observed: {type: [string, "null"]}
        cause: {type: [string, "null"], description: Where the setting that asks for it is stated}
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
        container: {type: [string, "null"], description: Null for the host}
        place: {type: string}
        cause: {type: string}
        cure: {type: string}
    ProblemSource:
      type: object
      description: What a problem is about
      required: [type, name, key, origin, sharer, peer]
      properties:
        type: {type: string, description: "setting, label, network, service, file, container, host, cluster, docker, store or unknown"}
        name: {type: [string, "null"], description: "The name of the label, network, service or file"}
        key: {type: [string, "null"], description: "The key of the setting, such as publish"}
        origin: {type: [string, "null"], description: "How it was stated: LIVE_COMMAND, POLICY_FILE, LABEL, DOCKER_OPTION or IMAGE_LABEL"}
        sharer: {type: [string, "null"], description: "The container that stated the setting, if it shares this container's network namespace"}
        peer: {type: [string, "null"], description: The peer that a link misses}
    Diff:
      type: object
      required: [changes, actions, problems, summary]
      properties:
        summary: {$ref: "#/components/schemas/Summary"}
        changes: {type: array, items: {$ref: "#/components/schemas/PlannedChange"}}
        actions:
          type: array
          description: |
            The planned steps that are not changes to kernel objects or files. The summary does not count them. An action
            is left out if the state that it would change is unknown.
          items: {$ref: "#/components/schemas/PlannedAction"}
        problems: {type: array, items: {$ref: "#/components/schemas/Problem"}}
    Summary:
      type: object
      description: How many changes there are of each action, and how many of the problems are errors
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
        inContainer: {type: [string, "null"], description: Where it would be made; null for the host}
        before: {type: [string, "null"]}
        after: {type: [string, "null"]}
        container: {type: [string, "null"], description: Whose setting causes it; null for the host's own}
        cause: {type: string}
    PlannedAction:
      type: object
      required: [action, type, target, container, cause]
      properties:
        action: {$ref: "#/components/schemas/Action"}
        type:
          type: string
          description: The type of object. A later release may add more types
          examples: [docker-network, etcd-key, dns-listener, conntrack]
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
      description: A change that was made. A run of ports is one change
      required: [id, time, repair, action, kind, inContainer, before, after, container, cause]
      properties:
        id: {type: integer, format: int64, description: "Grows with each change, also across restarts"}
        time: {type: string, format: date-time}
        repair: {type: boolean, description: "True if it undid drift, false if it followed a change of intent"}
        action: {$ref: "#/components/schemas/Action"}
        kind: {$ref: "#/components/schemas/Kind"}
        inContainer: {type: [string, "null"], description: Where it was made; null for the host}
        before: {type: [string, "null"]}
        after: {type: [string, "null"]}
        container: {type: [string, "null"], description: Whose setting caused it; null for the host's own}
        cause: {type: string}
    Error:
      type: object
      required: [cause, cure]
      properties:
        cause: {type: string}
        cure: {type: string}
