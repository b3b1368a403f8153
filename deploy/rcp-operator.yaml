# Rendered from helm/rcp-operator by "make generate".
{apiVersion: v1, kind: Namespace, metadata: {name: rcp-system}}
---
apiVersion: v1
kind: ServiceAccount
metadata:
  name: rcp-operator
  namespace: "rcp-system"
  labels:
    app.kubernetes.io/name: rcp-operator
    app.kubernetes.io/instance: "rcp"
    app.kubernetes.io/version: "0.1.0"

---
apiVersion: apiextensions.k8s.io/v1
kind: CustomResourceDefinition
metadata:
  annotations:
    helm.sh/resource-policy: keep
  name: redisclusterpluses.redisclusterplus.io
spec:
  group: redisclusterplus.io
  names:
    kind: RedisClusterPlus
    plural: redisclusterpluses
    shortNames:
    - rcp
    singular: redisclusterplus
  scope: Namespaced
  versions:
  - additionalPrinterColumns:
    - description: Ready and desired replicas
      jsonPath: .status.ready
      name: Ready
      priority: 0
      type: string
    - description: The pod that takes writes
      jsonPath: .status.master
      name: Master
      priority: 0
      type: string
    - description: How replicas were filled
      jsonPath: .status.transport
      name: Transport
      priority: 0
      type: string
    - description: The reason of the Ready condition
      jsonPath: .status.conditions[?(@.type=="Ready")].reason
      name: Status
      priority: 0
      type: string
    - jsonPath: .metadata.creationTimestamp
      name: Age
      priority: 0
      type: date
    name: v1alpha1
    schema:
      openAPIV3Schema:
        description: A Redis master and its replicas, each with all the data. Clients
          write to the Service NAME-master, and read from NAME-read (every ready member)
          or NAME-replicas.
        properties:
          spec:
            default: {}
            description: What the group should be. Every field is optional.
            properties:
              auth:
                description: The clients' password. By default one is generated, in
                  the Secret NAME-auth.
                properties:
                  secretName:
                    description: A Secret in this namespace with the password under
                      the key "password". Line breaks at its end are dropped. A change
                      is applied without a restart.
                    maxLength: 253
                    type: string
                    x-kubernetes-validations:
                    - message: must be the name of a Secret
                      rule: self.matches('^[a-z0-9]([-a-z0-9]*[a-z0-9])?([.][a-z0-9]([-a-z0-9]*[a-z0-9])?)*$')
                type: object
              config:
                additionalProperties:
                  anyOf:
                  - type: integer
                  - type: string
                  x-kubernetes-int-or-string: true
                description: 'Redis settings by name, such as maxmemory-policy: allkeys-lru.
                  Put yes and no in quotes. They are applied without a restart, except
                  for those that Redis reads only at start. One that Redis refuses
                  is named in the ConfigApplied condition, and changes nothing.'
                maxProperties: 128
                type: object
                x-kubernetes-validations:
                - message: a setting's name may have only letters, digits, hyphens,
                    dots and underscores
                  rule: self.all(k, k.matches('^[A-Za-z][A-Za-z0-9_.-]{0,99}$'))
                - message: 'a setting cannot be set: the operator manages addresses,
                    files, logins and replication roles'
                  messageExpression: 'self.filter(k, k.matches(''^(?i:port|bind|bind-source-addr|protected-mode|unixsocket.*|tls-.*|cluster-.*|requirepass|user|aclfile|(master|primary)(auth|user)|(replica|slave)of|(replica|slave)-(read-only|serve-stale-data|announce.*|ignore-maxmemory)|repl-backlog-ttl|min-slaves-.*|dir|dbfilename|append(filename|dirname)|logfile|pidfile|syslog-.*|daemonize|supervised|include|loadmodule|rename-command|enable-(protected-configs|module-command))$''))[0]
                    + '' cannot be set: the operator manages addresses, files, logins
                    and replication roles'''
                  rule: '!self.exists(k, k.matches(''^(?i:port|bind|bind-source-addr|protected-mode|unixsocket.*|tls-.*|cluster-.*|requirepass|user|aclfile|(master|primary)(auth|user)|(replica|slave)of|(replica|slave)-(read-only|serve-stale-data|announce.*|ignore-maxmemory)|repl-backlog-ttl|min-slaves-.*|dir|dbfilename|append(filename|dirname)|logfile|pidfile|syslog-.*|daemonize|supervised|include|loadmodule|rename-command|enable-(protected-configs|module-command))$''))'
                - message: names a setting twice, in upper and lower case
                  rule: self.all(k, self.exists_one(j, j.lowerAscii() == k.lowerAscii()))
                - message: 'appendonly must be "no": the pods have no lasting volume'
                  rule: '!(''appendonly'' in self) || self[''appendonly''] == ''no'''
                - message: databases must be a number from 1 to 9999
                  rule: '!(''databases'' in self) || (int(self[''databases'']) >=
                    1 && int(self[''databases'']) <= 9999)'
                - message: io-threads must be a number from 1 to 99
                  rule: '!(''io-threads'' in self) || (int(self[''io-threads'']) >=
                    1 && int(self[''io-threads'']) <= 99)'
              image:
                description: A stock Redis 7.0+ or Valkey image. The default is the
                  chart's redis.image. Changing it replaces the pods one at a time,
                  the master last.
                maxLength: 512
                minLength: 1
                type: string
                x-kubernetes-validations:
                - message: must be an image reference such as redis:7.4
                  rule: self.matches('^([a-zA-Z0-9.-]+(:[0-9]+)?/)?[a-z0-9]+([._/-]+[a-z0-9]+)*(:[a-zA-Z0-9_][a-zA-Z0-9_.-]*)?(@[a-z0-9]+:[0-9a-f]{32,})?$')
                - message: Redis 7.0 or later is needed
                  rule: '!self.matches(''(^|/)redis:[1-6]([.-][^/]*)?$'')'
              minReplicas:
                default: 0
                description: The master refuses writes while fewer replicas than this
                  are connected and have answered in the last 10 seconds. It bounds
                  what a lone master can take and then lose.
                maximum: 64
                minimum: 0
                type: integer
              replicas:
                default: 2
                description: How many replicas to run beside the master, from 0 to
                  64. kubectl scale sets it.
                maximum: 64
                minimum: 0
                type: integer
              resources:
                description: CPU and memory of each Redis container. maxmemory is
                  70% of the memory limit. With no memory limit, the limit is the
                  memory request, or 1Gi.
                properties:
                  limits:
                    description: The most that the container may use.
                    properties:
                      cpu:
                        anyOf:
                        - type: integer
                        - type: string
                        description: Cores, such as 2 or 500m.
                        x-kubernetes-int-or-string: true
                        x-kubernetes-validations:
                        - message: must be a number of cores above zero, such as 2
                            or 500m
                          rule: 'type(self) == int ? self > 0 : isQuantity(self) &&
                            quantity(self).isGreaterThan(quantity(''0''))'
                      memory:
                        anyOf:
                        - type: integer
                        - type: string
                        description: Memory, such as 2Gi. At least 32Mi.
                        x-kubernetes-int-or-string: true
                        x-kubernetes-validations:
                        - message: must be an amount of at least 32Mi, such as 512Mi
                            or 2Gi
                          rule: 'type(self) == int ? self >= 33554432 : isQuantity(self)
                            && !quantity(self).isLessThan(quantity(''32Mi''))'
                    type: object
                  requests:
                    description: What the scheduler sets aside. Memory defaults to
                      the limit.
                    properties:
                      cpu:
                        anyOf:
                        - type: integer
                        - type: string
                        description: Cores, such as 2 or 500m.
                        x-kubernetes-int-or-string: true
                        x-kubernetes-validations:
                        - message: must be a number of cores above zero, such as 2
                            or 500m
                          rule: 'type(self) == int ? self > 0 : isQuantity(self) &&
                            quantity(self).isGreaterThan(quantity(''0''))'
                      memory:
                        anyOf:
                        - type: integer
                        - type: string
                        description: Memory, such as 2Gi. At least 32Mi.
                        x-kubernetes-int-or-string: true
                        x-kubernetes-validations:
                        - message: must be an amount of at least 32Mi, such as 512Mi
                            or 2Gi
                          rule: 'type(self) == int ? self >= 33554432 : isQuantity(self)
                            && !quantity(self).isLessThan(quantity(''32Mi''))'
                    type: object
                type: object
                x-kubernetes-validations:
                - message: requests.memory must not be more than limits.memory
                  rule: '!has(self.requests) || !has(self.limits) || !has(self.requests.memory)
                    || !has(self.limits.memory) || !quantity(string(self.requests.memory)).isGreaterThan(quantity(string(self.limits.memory)))'
                - message: requests.cpu must not be more than limits.cpu
                  rule: '!has(self.requests) || !has(self.limits) || !has(self.requests.cpu)
                    || !has(self.limits.cpu) || !quantity(string(self.requests.cpu)).isGreaterThan(quantity(string(self.limits.cpu)))'
              sync:
                default: {}
                description: How replicas are filled, and how far they may fall behind.
                properties:
                  maxLagSeconds:
                    default: 10
                    description: The lag limit. A replica stops serving reads when
                      it may lack a write that is older than this many seconds.
                    maximum: 3600
                    minimum: 2
                    type: integer
                  rdma:
                    description: Gives the sidecars an RDMA device. Needs a device
                      plugin on the nodes.
                    properties:
                      lockMemory:
                        default: false
                        description: Lifts the memlock limit, by running the sidecar
                          as root with IPC_LOCK as its only capability. The namespace
                          must allow privileged pods. Without it, the table is cut
                          to fit the container runtime's limit, which is usually 8Mi.
                        type: boolean
                      network:
                        description: The Multus NetworkAttachmentDefinition that carries
                          RDMA, as NAME or NAMESPACE/NAME. Leave it out only if the
                          pod's own address belongs to the device.
                        maxLength: 317
                        type: string
                        x-kubernetes-validations:
                        - message: must be NAME or NAMESPACE/NAME of a NetworkAttachmentDefinition
                          rule: self.matches('^([a-z0-9]([-a-z0-9]*[a-z0-9])?/)?[a-z0-9]([-a-z0-9]*[a-z0-9])?([.][a-z0-9]([-a-z0-9]*[a-z0-9])?)*$')
                      resourceName:
                        description: The device plugin's resource, such as rdma/hca_shared_devices_a
                          for a shared device or nvidia.com/sriov_rdma for SR-IOV.
                          Each sidecar asks for one.
                        maxLength: 253
                        type: string
                        x-kubernetes-validations:
                        - message: must be a device plugin's resource, such as rdma/hca_shared_devices_a
                          rule: self.matches('^[a-z0-9]([-a-z0-9]*[a-z0-9])?([.][a-z0-9]([-a-z0-9]*[a-z0-9])?)*/[A-Za-z0-9]([-A-Za-z0-9_.]{0,61}[A-Za-z0-9])?$')
                            && !self.contains('kubernetes.io/') && !self.startsWith('requests.')
                    required:
                    - resourceName
                    type: object
                  tableSize:
                    anyOf:
                    - type: integer
                    - type: string
                    default: 256Mi
                    description: The most memory that a mapping table may take, from
                      8Mi to 2Gi. Larger data slides through it. The sidecar's memory
                      limit is this plus 160Mi.
                    x-kubernetes-int-or-string: true
                    x-kubernetes-validations:
                    - message: must be an amount from 8Mi to 2Gi
                      rule: 'type(self) == int ? self >= 8388608 && self <= 2147483648
                        : isQuantity(self) && !quantity(self).isLessThan(quantity(''8Mi''))
                        && !quantity(self).isGreaterThan(quantity(''2Gi''))'
                  transport:
                    default: Auto
                    description: Auto uses RDMA where it works and TCP elsewhere,
                      and says why in the RdmaActive condition. RDMA never falls back.
                      A change applies to the next fill.
                    enum:
                    - Auto
                    - RDMA
                    - TCP
                    type: string
                type: object
                x-kubernetes-validations:
                - fieldPath: .rdma
                  message: is needed when transport is RDMA, because it gives the
                    pods their device
                  rule: '!has(self.transport) || self.transport != ''RDMA'' || has(self.rdma)'
            type: object
            x-kubernetes-validations:
            - fieldPath: .minReplicas
              message: must not be more than replicas, or the master would never take
                a write
              rule: '!has(self.minReplicas) || !has(self.replicas) || self.minReplicas
                <= self.replicas'
          status:
            description: What the group is, as the operator last saw it.
            properties:
              conditions:
                description: Ready, MasterAvailable, ReplicasSynced, RdmaActive, ConfigApplied
                  and DataPreserved.
                items:
                  properties:
                    lastTransitionTime:
                      description: When the status last changed.
                      type: string
                    message:
                      description: What happened, why, and what to do.
                      type: string
                    observedGeneration:
                      description: The generation of the spec that it is about. kubectl
                        wait ignores an older one.
                      type: integer
                    reason:
                      description: The cause, in one word.
                      type: string
                    status:
                      description: True or False.
                      type: string
                    type:
                      description: Which condition this is.
                      type: string
                  type: object
                type: array
              intent:
                description: The operator's decision on who may write, saved before
                  any Redis is told.
                properties:
                  cause:
                    description: Why the master last changed, or is changing.
                    type: string
                  dataLostAt:
                    description: When the group last started empty because no copy
                      of its data was left.
                    type: string
                  epoch:
                    description: Rises with every change. Members refuse orders from
                      an earlier epoch.
                    type: integer
                  master:
                    description: The one process that may write; while vacant, the
                      one that last could.
                    properties:
                      baseId:
                        description: The replication id of the data that it had when
                          it was chosen.
                        type: string
                      baseOffset:
                        description: The replication offset of that data.
                        type: integer
                      host:
                        description: The pod's address.
                        type: string
                      name:
                        description: The pod's name.
                        type: string
                      podUid:
                        description: The pod's uid.
                        type: string
                      runId:
                        description: Redis's run_id. A Redis that restarts has another,
                          and so loses the right to write.
                        type: string
                      term:
                        description: The epoch in which it was chosen.
                        type: integer
                    type: object
                  requested:
                    description: The pod that a user asked to be master, once the
                      request has been taken up.
                    type: string
                  since:
                    description: When this epoch began.
                    type: string
                  vacant:
                    description: Nobody may write until a successor has been chosen.
                    type: boolean
                  voters:
                    description: The replicas that renew the master's permit to write.
                      It needs every one of them.
                    items:
                      properties:
                        podUid:
                          description: The pod's uid.
                          type: string
                        since:
                          description: The epoch in which it became a voter.
                          type: integer
                      type: object
                    type: array
                type: object
              master:
                description: The pod that takes writes. Absent while none does.
                type: string
              members:
                description: Every pod of the group.
                items:
                  properties:
                    lagBytes:
                      description: How many bytes of the master's writes it has yet
                        to apply. Under 1 KiB is shown as 0.
                      type: integer
                    message:
                      description: What holds it up, if anything does.
                      type: string
                    name:
                      description: The pod's name.
                      type: string
                    percent:
                      description: How much of the copy it has loaded. An estimate
                        until it is 100.
                      type: integer
                    phase:
                      description: 'Pending: not started, or waiting for a snapshot.
                        Syncing: loading one. CatchingUp: whole, and not yet within
                        the lag limit. Ready: serving. Unreachable: running, and not
                        answering.'
                      enum:
                      - CatchingUp
                      - Pending
                      - Ready
                      - Syncing
                      - Unreachable
                      type: string
                    role:
                      description: master or replica.
                      type: string
                    transport:
                      description: 'How it was filled: RDMA or TCP. Absent if it never
                        was.'
                      type: string
                  type: object
                type: array
              observedGeneration:
                description: The generation of the spec that this status is about.
                type: integer
              ready:
                description: Ready and desired replicas, as 2/3.
                type: string
              readyReplicas:
                description: How many replicas serve reads.
                type: integer
              replicas:
                description: How many pods there are beside the master.
                type: integer
              selector:
                description: The label selector of the replicas, for the scale subresource.
                type: string
              transport:
                description: 'How the replicas were really filled: RDMA, TCP or Mixed.
                  Absent before the first.'
                type: string
            type: object
        type: object
        x-kubernetes-validations:
        - message: metadata.name must start with a letter and have at most 52 lower-case
            letters, digits and hyphens, because Services and pods are named after
            it
          rule: self.metadata.name.matches('^[a-z]([-a-z0-9]{0,50}[a-z0-9])?$')
    served: true
    storage: true
    subresources:
      scale:
        labelSelectorPath: .status.selector
        specReplicasPath: .spec.replicas
        statusReplicasPath: .status.replicas
      status: {}

---
apiVersion: rbac.authorization.k8s.io/v1
kind: ClusterRole
metadata:
  name: rcp-operator-rcp-system
  labels:
    app.kubernetes.io/name: rcp-operator
    app.kubernetes.io/instance: "rcp"
    app.kubernetes.io/version: "0.1.0"
rules:
  - apiGroups: [redisclusterplus.io]
    resources: [redisclusterpluses]
    verbs: [get, list, watch, patch]
  - apiGroups: [redisclusterplus.io]
    resources: [redisclusterpluses/status]
    verbs: [patch]
  - apiGroups: [""]
    resources: [pods]
    verbs: [list, watch, patch, delete]
  - apiGroups: [""]
    resources: [services, secrets]
    verbs: [get, list, watch, create, patch]
  - apiGroups: [""]
    resources: [events]
    verbs: [list, create]
  - apiGroups: [apps]
    resources: [statefulsets]
    verbs: [get, list, watch, create, patch]
  - apiGroups: [policy]
    resources: [poddisruptionbudgets]
    verbs: [get, list, watch, create, patch]

---
apiVersion: rbac.authorization.k8s.io/v1
kind: ClusterRoleBinding
metadata:
  name: rcp-operator-rcp-system
  labels:
    app.kubernetes.io/name: rcp-operator
    app.kubernetes.io/instance: "rcp"
    app.kubernetes.io/version: "0.1.0"
roleRef: {apiGroup: rbac.authorization.k8s.io, kind: ClusterRole, name: rcp-operator-rcp-system}
subjects:
  - kind: ServiceAccount
    name: rcp-operator
    namespace: "rcp-system"

---
apiVersion: rbac.authorization.k8s.io/v1
kind: Role
metadata:
  name: rcp-operator-lease
  namespace: "rcp-system"
  labels:
    app.kubernetes.io/name: rcp-operator
    app.kubernetes.io/instance: "rcp"
    app.kubernetes.io/version: "0.1.0"
rules:
  - apiGroups: [coordination.k8s.io]
    resources: [leases]
    verbs: [create]
  - apiGroups: [coordination.k8s.io]
    resources: [leases]
    resourceNames: [rcp-operator]
    verbs: [get, update, patch]

---
apiVersion: rbac.authorization.k8s.io/v1
kind: RoleBinding
metadata:
  name: rcp-operator-lease
  namespace: "rcp-system"
  labels:
    app.kubernetes.io/name: rcp-operator
    app.kubernetes.io/instance: "rcp"
    app.kubernetes.io/version: "0.1.0"
roleRef: {apiGroup: rbac.authorization.k8s.io, kind: Role, name: rcp-operator-lease}
subjects:
  - kind: ServiceAccount
    name: rcp-operator
    namespace: "rcp-system"

---
apiVersion: apps/v1
kind: Deployment
metadata:
  name: rcp-operator
  namespace: "rcp-system"
  labels:
    app.kubernetes.io/name: rcp-operator
    app.kubernetes.io/instance: "rcp"
    app.kubernetes.io/version: "0.1.0"
spec:
  replicas: 2
  selector:
    matchLabels:
      app.kubernetes.io/name: rcp-operator
      app.kubernetes.io/instance: "rcp"
  template:
    metadata:
      labels:
        app.kubernetes.io/name: rcp-operator
        app.kubernetes.io/instance: "rcp"
        app.kubernetes.io/version: "0.1.0"
    spec:
      serviceAccountName: rcp-operator
      enableServiceLinks: false
      # On one node, both pods could be lost with the master that they should replace.
      topologySpreadConstraints:
        - topologyKey: kubernetes.io/hostname
          maxSkew: 1
          whenUnsatisfiable: DoNotSchedule
          nodeTaintsPolicy: Honor
          matchLabelKeys: [pod-template-hash]
          labelSelector:
            matchLabels:
              app.kubernetes.io/name: rcp-operator
              app.kubernetes.io/instance: "rcp"
      securityContext:
        runAsNonRoot: true
        seccompProfile: {type: RuntimeDefault}
      containers:
        - name: operator
          image: "redisclusterplus.io/rcp-operator:0.1.0"
          imagePullPolicy: IfNotPresent
          env:
            - name: RCP_REDIS_IMAGE
              value: "redis:7.4"
            - name: RCP_SIDECAR_IMAGE
              value: "redisclusterplus.io/rcp-sync:0.1.0"
            - name: RCP_PULL_POLICY
              value: IfNotPresent
            - name: RCP_LEASE
              value: rcp-operator
            - name: RCP_POD_NAME
              valueFrom:
                fieldRef: {fieldPath: metadata.name}
          ports:
            - {name: http, containerPort: 8080}
          startupProbe:
            httpGet: {path: /q/health/started, port: http}
            periodSeconds: 1
            timeoutSeconds: 5
            failureThreshold: 180
          readinessProbe:
            httpGet: {path: /q/health/ready, port: http}
            periodSeconds: 2
            timeoutSeconds: 5
          livenessProbe:
            httpGet: {path: /q/health/live, port: http}
            periodSeconds: 10
            timeoutSeconds: 5
            failureThreshold: 6
          resources:
            limits:
              memory: 384Mi
            requests:
              cpu: 100m
              memory: 256Mi
          securityContext:
            allowPrivilegeEscalation: false
            readOnlyRootFilesystem: true
            capabilities: {drop: [ALL]}
          volumeMounts:
            - {name: tmp, mountPath: /tmp}
      volumes:
        - {name: tmp, emptyDir: {}}
