# Rendered from helm/rcp-operator by "make generate".
{apiVersion: v1, kind: Namespace, metadata: {name: rcp-system}}
---
apiVersion: policy/v1
kind: PodDisruptionBudget
metadata:
  name: rcp-operator
  namespace: "rcp-system"
  labels:
    app.kubernetes.io/name: rcp-operator
    app.kubernetes.io/instance: "rcp"
    app.kubernetes.io/version: "0.3.0"
spec:
  maxUnavailable: 1
  unhealthyPodEvictionPolicy: AlwaysAllow
  selector:
    matchLabels:
      app.kubernetes.io/name: rcp-operator
      app.kubernetes.io/instance: "rcp"

---
apiVersion: v1
kind: ServiceAccount
metadata:
  name: rcp-operator
  namespace: "rcp-system"
  labels:
    app.kubernetes.io/name: rcp-operator
    app.kubernetes.io/instance: "rcp"
    app.kubernetes.io/version: "0.3.0"
---
apiVersion: apiextensions.k8s.io/v1
kind: CustomResourceDefinition
metadata:
  annotations:
    helm.sh/resource-policy: keep
  name: redisclusterplusbackups.redisclusterplus.io
spec:
  group: redisclusterplus.io
  names:
    kind: RedisClusterPlusBackup
    plural: redisclusterplusbackups
    shortNames:
    - rcpbackup
    singular: redisclusterplusbackup
  scope: Namespaced
  versions:
  - additionalPrinterColumns:
    - jsonPath: .spec.cluster
      name: Cluster
      priority: 0
      type: string
    - jsonPath: .status.phase
      name: Phase
      priority: 0
      type: string
    - jsonPath: .status.bytes
      name: Bytes
      priority: 0
      type: integer
    - jsonPath: .metadata.creationTimestamp
      name: Age
      priority: 0
      type: date
    - jsonPath: .status.message
      name: Message
      priority: 1
      type: string
    - jsonPath: .status.keptBecause
      name: Kept
      priority: 1
      type: string
    name: v1alpha1
    schema:
      openAPIV3Schema:
        description: 'One backup of a RedisClusterPlus: a standard RDB file with a
          checksum, taken from a replica and written to a bucket or a volume. It outlives
          the group.'
        properties:
          spec:
            description: What to back up, and where to.
            properties:
              cluster:
                description: The RedisClusterPlus, in this namespace.
                maxLength: 52
                type: string
                x-kubernetes-validations:
                - message: must be the name of a RedisClusterPlus
                  rule: self.matches('^[a-z]([-a-z0-9]*[a-z0-9])?$')
                - message: cannot be changed; make another backup
                  rule: self == oldSelf
              deletionPolicy:
                default: Retain
                description: 'What deleting this resource does to the files: Retain
                  or Delete.'
                enum:
                - Delete
                - Retain
                type: string
              destination:
                description: Where to put it. It gets a new folder, PATH/NAMESPACE/CLUSTER/TIME-ID.
                properties:
                  path:
                    description: The folder in the bucket or on the volume, such as
                      backups/redis.
                    maxLength: 700
                    type: string
                    x-kubernetes-validations:
                    - message: may have only letters, digits and _ . = / -, and no
                        folder called . or ..
                      rule: self.matches('^[A-Za-z0-9_.=/-]*$') && !self.matches('(^|/)[.][.]?(/|$)')
                  s3:
                    description: A bucket of S3, or of a store that speaks its protocol.
                    properties:
                      bucket:
                        description: The name of a bucket that exists.
                        maxLength: 255
                        type: string
                        x-kubernetes-validations:
                        - message: must be a bucket's name alone, without s3:// or
                            a folder; the folder goes in path
                          rule: self.matches('^[A-Za-z0-9][A-Za-z0-9_.-]+[A-Za-z0-9]$')
                      endpoint:
                        description: The store's URL, such as https://minio.example.com:9000.
                          Leave it out for AWS.
                        maxLength: 512
                        type: string
                        x-kubernetes-validations:
                        - message: must be a URL such as https://minio.example.com:9000,
                            with no login in it
                          rule: self.matches('^https?://([A-Za-z0-9.-]+|[[][0-9A-Fa-f:]+[]])(:[0-9]{1,5})?(/[A-Za-z0-9_./-]*)?$')
                      pathStyle:
                        description: Names the bucket in the URL's path, not in its
                          host. Without this field, that is done when there is an
                          endpoint.
                        type: boolean
                      region:
                        description: The bucket's region. Without one, us-east-1.
                        maxLength: 63
                        type: string
                        x-kubernetes-validations:
                        - message: must be a region such as eu-west-1
                          rule: self.matches('^[A-Za-z0-9][A-Za-z0-9-]*$')
                      secretName:
                        description: A Secret in this namespace with the keys AWS_ACCESS_KEY_ID
                          and AWS_SECRET_ACCESS_KEY. It may also have AWS_SESSION_TOKEN,
                          and the endpoint's CA as ca.crt.
                        maxLength: 253
                        type: string
                        x-kubernetes-validations:
                        - message: must be the name of a Secret
                          rule: self.matches('^[a-z0-9]([-a-z0-9]*[a-z0-9])?([.][a-z0-9]([-a-z0-9]*[a-z0-9])?)*$')
                      serviceAccountName:
                        description: A ServiceAccount whose cloud identity logs in,
                          in place of the Secret's keys. It must have the label redisclusterplus.io/allow-use=true.
                        maxLength: 253
                        type: string
                        x-kubernetes-validations:
                        - message: must be the name of a ServiceAccount
                          rule: self.matches('^[a-z0-9]([-a-z0-9]*[a-z0-9])?([.][a-z0-9]([-a-z0-9]*[a-z0-9])?)*$')
                    required:
                    - bucket
                    type: object
                    x-kubernetes-validations:
                    - message: needs secretName or serviceAccountName
                      rule: has(self.secretName) || has(self.serviceAccountName)
                  volume:
                    description: A PersistentVolumeClaim.
                    properties:
                      claimName:
                        description: A PersistentVolumeClaim in this namespace, which
                          group 999 can write to.
                        maxLength: 253
                        type: string
                        x-kubernetes-validations:
                        - message: must be the name of a PersistentVolumeClaim
                          rule: self.matches('^[a-z0-9]([-a-z0-9]*[a-z0-9])?([.][a-z0-9]([-a-z0-9]*[a-z0-9])?)*$')
                    required:
                    - claimName
                    type: object
                type: object
                x-kubernetes-validations:
                - message: needs exactly one of s3 and volume
                  rule: has(self.s3) != has(self.volume)
                - message: cannot be changed; make another backup
                  rule: self == oldSelf
              resources:
                description: CPU and memory of its Job. By default it gets 256Mi,
                  and a limit of one core if the group's Redis has a CPU limit.
                properties:
                  limits:
                    description: The most that the container may use.
                    properties:
                      cpu:
                        description: Cores, such as 2, 0.5 or 500m.
                        maxItems: 0
                        maxProperties: 0
                        minItems: 1
                        minProperties: 1
                        not:
                          enum:
                          - true
                          - false
                        pattern: ^[+-]?([0-9]+(\.[0-9]*)?|\.[0-9]+)([KMGTPE]i|[numkMGTPE]|[eE][+-]?[0-9]+)?$
                        x-kubernetes-preserve-unknown-fields: true
                      ephemeral-storage:
                        anyOf:
                        - type: integer
                        - type: string
                        description: Room on the node's disk, such as 4Gi. Changing
                          it replaces the pods.
                        x-kubernetes-int-or-string: true
                        x-kubernetes-validations:
                        - message: must be an amount above zero, such as 4Gi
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
                        description: Cores, such as 2, 0.5 or 500m.
                        maxItems: 0
                        maxProperties: 0
                        minItems: 1
                        minProperties: 1
                        not:
                          enum:
                          - true
                          - false
                        pattern: ^[+-]?([0-9]+(\.[0-9]*)?|\.[0-9]+)([KMGTPE]i|[numkMGTPE]|[eE][+-]?[0-9]+)?$
                        x-kubernetes-preserve-unknown-fields: true
                      ephemeral-storage:
                        anyOf:
                        - type: integer
                        - type: string
                        description: Room on the node's disk, such as 4Gi. Changing
                          it replaces the pods.
                        x-kubernetes-int-or-string: true
                        x-kubernetes-validations:
                        - message: must be an amount above zero, such as 4Gi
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
            required:
            - cluster
            - destination
            type: object
          status:
            description: How far it has come, and what it wrote.
            properties:
              bytes:
                description: The size of all its RDB files.
                type: integer
              conditions:
                description: Complete.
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
              finishedAt:
                description: When it completed or failed.
                type: string
              historySince:
                description: 'When the history of its data began: when the group was
                  created, or last started empty after a loss.'
                type: string
              keptBecause:
                description: Why its schedule keeps it beyond retention.keep.
                type: string
              keys:
                description: How many keys each of its files has. Absent if a release
                  before 0.3.0 took it.
                items:
                  type: integer
                type: array
              location:
                description: Its folder. A group's spec.restore.location takes this
                  as it is.
                properties:
                  path:
                    description: The folder in the bucket or on the volume, such as
                      backups/redis.
                    maxLength: 700
                    type: string
                    x-kubernetes-validations:
                    - message: may have only letters, digits and _ . = / -, and no
                        folder called . or ..
                      rule: self.matches('^[A-Za-z0-9_.=/-]*$') && !self.matches('(^|/)[.][.]?(/|$)')
                  s3:
                    description: A bucket of S3, or of a store that speaks its protocol.
                    properties:
                      bucket:
                        description: The name of a bucket that exists.
                        maxLength: 255
                        type: string
                        x-kubernetes-validations:
                        - message: must be a bucket's name alone, without s3:// or
                            a folder; the folder goes in path
                          rule: self.matches('^[A-Za-z0-9][A-Za-z0-9_.-]+[A-Za-z0-9]$')
                      endpoint:
                        description: The store's URL, such as https://minio.example.com:9000.
                          Leave it out for AWS.
                        maxLength: 512
                        type: string
                        x-kubernetes-validations:
                        - message: must be a URL such as https://minio.example.com:9000,
                            with no login in it
                          rule: self.matches('^https?://([A-Za-z0-9.-]+|[[][0-9A-Fa-f:]+[]])(:[0-9]{1,5})?(/[A-Za-z0-9_./-]*)?$')
                      pathStyle:
                        description: Names the bucket in the URL's path, not in its
                          host. Without this field, that is done when there is an
                          endpoint.
                        type: boolean
                      region:
                        description: The bucket's region. Without one, us-east-1.
                        maxLength: 63
                        type: string
                        x-kubernetes-validations:
                        - message: must be a region such as eu-west-1
                          rule: self.matches('^[A-Za-z0-9][A-Za-z0-9-]*$')
                      secretName:
                        description: A Secret in this namespace with the keys AWS_ACCESS_KEY_ID
                          and AWS_SECRET_ACCESS_KEY. It may also have AWS_SESSION_TOKEN,
                          and the endpoint's CA as ca.crt.
                        maxLength: 253
                        type: string
                        x-kubernetes-validations:
                        - message: must be the name of a Secret
                          rule: self.matches('^[a-z0-9]([-a-z0-9]*[a-z0-9])?([.][a-z0-9]([-a-z0-9]*[a-z0-9])?)*$')
                      serviceAccountName:
                        description: A ServiceAccount whose cloud identity logs in,
                          in place of the Secret's keys. It must have the label redisclusterplus.io/allow-use=true.
                        maxLength: 253
                        type: string
                        x-kubernetes-validations:
                        - message: must be the name of a ServiceAccount
                          rule: self.matches('^[a-z0-9]([-a-z0-9]*[a-z0-9])?([.][a-z0-9]([-a-z0-9]*[a-z0-9])?)*$')
                    required:
                    - bucket
                    type: object
                    x-kubernetes-validations:
                    - message: needs secretName or serviceAccountName
                      rule: has(self.secretName) || has(self.serviceAccountName)
                  volume:
                    description: A PersistentVolumeClaim.
                    properties:
                      claimName:
                        description: A PersistentVolumeClaim in this namespace, which
                          group 999 can write to.
                        maxLength: 253
                        type: string
                        x-kubernetes-validations:
                        - message: must be the name of a PersistentVolumeClaim
                          rule: self.matches('^[a-z0-9]([-a-z0-9]*[a-z0-9])?([.][a-z0-9]([-a-z0-9]*[a-z0-9])?)*$')
                    required:
                    - claimName
                    type: object
                type: object
                x-kubernetes-validations:
                - message: needs exactly one of s3 and volume
                  rule: has(self.s3) != has(self.volume)
              message:
                description: What it waits for, what it wrote, or why it failed.
                type: string
              parts:
                description: Its RDB files, one for each shard. Beyond 16, only manifest.json
                  lists them.
                items:
                  properties:
                    bytes:
                      description: Its size.
                      type: integer
                    engine:
                      description: What wrote it, such as Redis 7.4.1. An older version
                        cannot load it.
                      type: string
                    file:
                      description: Its name in the folder.
                      type: string
                    sha256:
                      description: Its SHA-256, as sha256sum prints it.
                      type: string
                    source:
                      description: The member that it was taken from.
                      type: string
                  type: object
                type: array
              phase:
                description: Pending, Running, Completed or Failed. The last two are
                  final.
                enum:
                - Completed
                - Failed
                - Pending
                - Running
                type: string
              takenAt:
                description: The moment whose data it holds.
                type: string
            type: object
        required:
        - spec
        type: object
    served: true
    storage: true
    subresources:
      status: {}
---
apiVersion: apiextensions.k8s.io/v1
kind: CustomResourceDefinition
metadata:
  annotations:
    helm.sh/resource-policy: keep
  name: redisclusterplusbackupschedules.redisclusterplus.io
spec:
  group: redisclusterplus.io
  names:
    kind: RedisClusterPlusBackupSchedule
    plural: redisclusterplusbackupschedules
    shortNames:
    - rcpschedule
    singular: redisclusterplusbackupschedule
  scope: Namespaced
  versions:
  - additionalPrinterColumns:
    - jsonPath: .spec.cluster
      name: Cluster
      priority: 0
      type: string
    - jsonPath: .spec.schedule
      name: Schedule
      priority: 0
      type: string
    - jsonPath: .status.conditions[?(@.type=="Ready")].reason
      name: Status
      priority: 0
      type: string
    - jsonPath: .status.lastSuccessfulBackup
      name: Latest
      priority: 0
      type: string
    - jsonPath: .status.nextScheduleTime
      name: Next
      priority: 0
      type: string
    - jsonPath: .metadata.creationTimestamp
      name: Age
      priority: 0
      type: date
    name: v1alpha1
    schema:
      openAPIV3Schema:
        description: Makes a RedisClusterPlusBackup at set times, and deletes old
          ones with their files. Deleting the schedule leaves its backups.
        properties:
          spec:
            description: When to take backups, and how many to keep.
            properties:
              cluster:
                description: The RedisClusterPlus, in this namespace.
                maxLength: 52
                type: string
                x-kubernetes-validations:
                - message: must be the name of a RedisClusterPlus
                  rule: self.matches('^[a-z]([-a-z0-9]*[a-z0-9])?$')
                - message: cannot be changed; make another schedule
                  rule: self == oldSelf
              destination:
                description: Where to put the backups. A change applies to later ones.
                properties:
                  path:
                    description: The folder in the bucket or on the volume, such as
                      backups/redis.
                    maxLength: 700
                    type: string
                    x-kubernetes-validations:
                    - message: may have only letters, digits and _ . = / -, and no
                        folder called . or ..
                      rule: self.matches('^[A-Za-z0-9_.=/-]*$') && !self.matches('(^|/)[.][.]?(/|$)')
                  s3:
                    description: A bucket of S3, or of a store that speaks its protocol.
                    properties:
                      bucket:
                        description: The name of a bucket that exists.
                        maxLength: 255
                        type: string
                        x-kubernetes-validations:
                        - message: must be a bucket's name alone, without s3:// or
                            a folder; the folder goes in path
                          rule: self.matches('^[A-Za-z0-9][A-Za-z0-9_.-]+[A-Za-z0-9]$')
                      endpoint:
                        description: The store's URL, such as https://minio.example.com:9000.
                          Leave it out for AWS.
                        maxLength: 512
                        type: string
                        x-kubernetes-validations:
                        - message: must be a URL such as https://minio.example.com:9000,
                            with no login in it
                          rule: self.matches('^https?://([A-Za-z0-9.-]+|[[][0-9A-Fa-f:]+[]])(:[0-9]{1,5})?(/[A-Za-z0-9_./-]*)?$')
                      pathStyle:
                        description: Names the bucket in the URL's path, not in its
                          host. Without this field, that is done when there is an
                          endpoint.
                        type: boolean
                      region:
                        description: The bucket's region. Without one, us-east-1.
                        maxLength: 63
                        type: string
                        x-kubernetes-validations:
                        - message: must be a region such as eu-west-1
                          rule: self.matches('^[A-Za-z0-9][A-Za-z0-9-]*$')
                      secretName:
                        description: A Secret in this namespace with the keys AWS_ACCESS_KEY_ID
                          and AWS_SECRET_ACCESS_KEY. It may also have AWS_SESSION_TOKEN,
                          and the endpoint's CA as ca.crt.
                        maxLength: 253
                        type: string
                        x-kubernetes-validations:
                        - message: must be the name of a Secret
                          rule: self.matches('^[a-z0-9]([-a-z0-9]*[a-z0-9])?([.][a-z0-9]([-a-z0-9]*[a-z0-9])?)*$')
                      serviceAccountName:
                        description: A ServiceAccount whose cloud identity logs in,
                          in place of the Secret's keys. It must have the label redisclusterplus.io/allow-use=true.
                        maxLength: 253
                        type: string
                        x-kubernetes-validations:
                        - message: must be the name of a ServiceAccount
                          rule: self.matches('^[a-z0-9]([-a-z0-9]*[a-z0-9])?([.][a-z0-9]([-a-z0-9]*[a-z0-9])?)*$')
                    required:
                    - bucket
                    type: object
                    x-kubernetes-validations:
                    - message: needs secretName or serviceAccountName
                      rule: has(self.secretName) || has(self.serviceAccountName)
                  volume:
                    description: A PersistentVolumeClaim.
                    properties:
                      claimName:
                        description: A PersistentVolumeClaim in this namespace, which
                          group 999 can write to.
                        maxLength: 253
                        type: string
                        x-kubernetes-validations:
                        - message: must be the name of a PersistentVolumeClaim
                          rule: self.matches('^[a-z0-9]([-a-z0-9]*[a-z0-9])?([.][a-z0-9]([-a-z0-9]*[a-z0-9])?)*$')
                    required:
                    - claimName
                    type: object
                type: object
                x-kubernetes-validations:
                - message: needs exactly one of s3 and volume
                  rule: has(self.s3) != has(self.volume)
              resources:
                description: CPU and memory of each backup's Job. By default it gets
                  256Mi, and a limit of one core if the group's Redis has a CPU limit.
                properties:
                  limits:
                    description: The most that the container may use.
                    properties:
                      cpu:
                        description: Cores, such as 2, 0.5 or 500m.
                        maxItems: 0
                        maxProperties: 0
                        minItems: 1
                        minProperties: 1
                        not:
                          enum:
                          - true
                          - false
                        pattern: ^[+-]?([0-9]+(\.[0-9]*)?|\.[0-9]+)([KMGTPE]i|[numkMGTPE]|[eE][+-]?[0-9]+)?$
                        x-kubernetes-preserve-unknown-fields: true
                      ephemeral-storage:
                        anyOf:
                        - type: integer
                        - type: string
                        description: Room on the node's disk, such as 4Gi. Changing
                          it replaces the pods.
                        x-kubernetes-int-or-string: true
                        x-kubernetes-validations:
                        - message: must be an amount above zero, such as 4Gi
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
                        description: Cores, such as 2, 0.5 or 500m.
                        maxItems: 0
                        maxProperties: 0
                        minItems: 1
                        minProperties: 1
                        not:
                          enum:
                          - true
                          - false
                        pattern: ^[+-]?([0-9]+(\.[0-9]*)?|\.[0-9]+)([KMGTPE]i|[numkMGTPE]|[eE][+-]?[0-9]+)?$
                        x-kubernetes-preserve-unknown-fields: true
                      ephemeral-storage:
                        anyOf:
                        - type: integer
                        - type: string
                        description: Room on the node's disk, such as 4Gi. Changing
                          it replaces the pods.
                        x-kubernetes-int-or-string: true
                        x-kubernetes-validations:
                        - message: must be an amount above zero, such as 4Gi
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
              retention:
                default: {}
                description: Which of its backups to keep. The others are deleted
                  with their files, except the last before a loss or a sharp fall
                  of the data.
                properties:
                  keep:
                    default: 7
                    description: How many completed backups to keep, from 1 to 1000.
                      Failed ones do not count.
                    maximum: 1000
                    minimum: 1
                    type: integer
                  maxAgeDays:
                    description: Also deletes those older than this many days, even
                      the last before a loss, but never the newest.
                    maximum: 36500
                    minimum: 1
                    type: integer
                type: object
              schedule:
                description: Five cron fields, such as "30 2 * * *", or @hourly, @daily,
                  @weekly or @monthly.
                maxLength: 200
                type: string
                x-kubernetes-validations:
                - message: must be five cron fields (minute, hour, day, month, weekday)
                    such as '30 2 * * *', or @hourly, @daily, @weekly or @monthly
                  rule: self.trim().matches('^(@(hourly|daily|midnight|weekly|monthly|yearly|annually)|[0-9*,/-]+([
                    \\t]+[0-9A-Za-z*?,/-]+){4})$')
              suspend:
                default: false
                description: Takes and deletes no backups while true.
                type: boolean
              timeZone:
                default: UTC
                description: The schedule's time zone, such as Europe/Paris.
                maxLength: 64
                minLength: 1
                type: string
            required:
            - cluster
            - destination
            - schedule
            type: object
          status:
            description: What it has done, and will do next.
            properties:
              conditions:
                description: 'Ready: the schedule is in force, and its last backup
                  did not fail.'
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
              lastScheduleTime:
                description: The time for which a backup was last made.
                type: string
              lastSuccessfulBackup:
                description: The name of its newest completed backup.
                type: string
              nextScheduleTime:
                description: When the next is due. Absent while none will be taken.
                type: string
            type: object
        required:
        - spec
        type: object
        x-kubernetes-validations:
        - message: metadata.name must have at most 63 characters, because its backups
            are labelled with it
          rule: size(self.metadata.name) <= 63
    served: true
    storage: true
    subresources:
      status: {}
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
                description: Passwords and ACL users. By default a password is generated,
                  in the Secret NAME-auth.
                properties:
                  defaultUserRules:
                    description: ACL rules that follow the default user's "~* &* +@all",
                      such as "-flushall -config".
                    maxLength: 4096
                    type: string
                    x-kubernetes-validations:
                    - message: may name only commands, keys and channels; the password
                        goes in the Secret
                      rule: '!self.matches(r''(?i)(^|\s)([<>#!]|(on|off|nopass|reset|resetpass)($|\s))'')'
                  enabled:
                    description: With false, the default user needs no password. The
                      default is true.
                    type: boolean
                  overlapSeconds:
                    description: For how many seconds a password that was replaced
                      still works. The default is 3600. Setting 0 ends every earlier
                      password at once.
                    maximum: 2592000
                    minimum: 0
                    type: integer
                  secretKey:
                    description: The key of secretName that has the password. The
                      default is "password".
                    maxLength: 253
                    type: string
                    x-kubernetes-validations:
                    - message: must be a key of a Secret
                      rule: self.matches('^[-._a-zA-Z0-9]+$')
                  secretName:
                    description: A Secret in this namespace with the default user's
                      password under the key "password". Line breaks at its end are
                      dropped. One under "nextPassword" is accepted too. A change
                      needs no restart.
                    maxLength: 253
                    type: string
                    x-kubernetes-validations:
                    - message: must be the name of a Secret
                      rule: self.matches('^[a-z0-9]([-a-z0-9]*[a-z0-9])?([.][a-z0-9]([-a-z0-9]*[a-z0-9])?)*$')
                  users:
                    description: ACL users beside the default one. Any other user
                      is removed.
                    items:
                      properties:
                        name:
                          description: The name to log in with.
                          maxLength: 64
                          type: string
                          x-kubernetes-validations:
                          - message: may have only letters, digits and _ . @ -
                            rule: self.matches('^[A-Za-z0-9_][A-Za-z0-9_.@-]*$')
                          - message: must not be default, or start with rcp-
                            rule: self != 'default' && !self.startsWith('rcp-')
                        rules:
                          description: What it may do, in Redis's ACL rules, such
                            as "~app:* +@read". It can pause, unpause, kill or unblock
                            clients only if they name that command, @admin or @all.
                          maxLength: 4096
                          type: string
                          x-kubernetes-validations:
                          - message: may name only commands, keys and channels; the
                              password goes in the Secret
                            rule: '!self.matches(r''(?i)(^|\s)([<>#!]|(on|off|nopass|reset|resetpass)($|\s))'')'
                        secretName:
                          description: A Secret with its password, like that of the
                            default user.
                          maxLength: 253
                          type: string
                          x-kubernetes-validations:
                          - message: must be the name of a Secret
                            rule: self.matches('^[a-z0-9]([-a-z0-9]*[a-z0-9])?([.][a-z0-9]([-a-z0-9]*[a-z0-9])?)*$')
                      required:
                      - name
                      - rules
                      - secretName
                      type: object
                    maxItems: 64
                    type: array
                    x-kubernetes-validations:
                    - message: names a user twice
                      rule: self.all(u, self.exists_one(v, v.name == u.name))
                type: object
                x-kubernetes-validations:
                - fieldPath: .secretName
                  message: 'has no use with enabled: false'
                  rule: '!has(self.enabled) || self.enabled || !has(self.secretName)'
                - fieldPath: .secretKey
                  message: needs secretName
                  rule: '!has(self.secretKey) || has(self.secretName)'
              config:
                additionalProperties:
                  x-kubernetes-preserve-unknown-fields: true
                description: 'Redis settings by name, such as maxmemory-policy: allkeys-lru.
                  A value is text, a number, yes or no. They are applied without a
                  restart, except for those that Redis reads only at start. One that
                  Redis refuses is named in the ConfigApplied condition, and changes
                  nothing.'
                maxProperties: 128
                type: object
              failover:
                description: How soon a silent member counts as failed.
                properties:
                  timeoutSeconds:
                    default: 1
                    description: 'The silence that counts as a failure, from 1 to
                      60. Every detection time and the master''s write lease scale
                      with it: after a lost node, writes resume in about three times
                      this. Raise it for slow or distant nodes. A change restarts
                      nothing.'
                    maximum: 60
                    minimum: 1
                    type: integer
                type: object
              hibernate:
                description: Saves the data and stops every pod, until it is unset.
                  It needs volumes.
                type: boolean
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
              importFrom:
                description: An outside Redis that a new group follows, read-only,
                  until you cut over. Removing this cuts over at once.
                properties:
                  cutOver:
                    default: false
                    description: Stop following it and take writes, as soon as the
                      group has all that it has. Stop its writers first.
                    type: boolean
                    x-kubernetes-validations:
                    - message: 'cannot be undone: following again would replace the
                        group''s data'
                      rule: self || !oldSelf
                  host:
                    description: Its host name or address, without the port.
                    maxLength: 253
                    type: string
                    x-kubernetes-validations:
                    - message: must be a host name or an address, with no port or
                        scheme
                      rule: self.matches('^([A-Za-z0-9_.-]+|[0-9a-fA-F.]*:[0-9a-fA-F.]*:[0-9a-fA-F:.]*)$')
                  port:
                    default: 6379
                    description: Its port.
                    maximum: 65535
                    minimum: 1
                    type: integer
                  secretKey:
                    description: The key of secretName that has the password. The
                      default is "password".
                    maxLength: 253
                    type: string
                    x-kubernetes-validations:
                    - message: must be a key of a Secret
                      rule: self.matches('^[-._a-zA-Z0-9]+$')
                  secretName:
                    description: A Secret with the keys that are needed, of password,
                      username and ca.crt.
                    maxLength: 253
                    type: string
                    x-kubernetes-validations:
                    - message: must be the name of a Secret
                      rule: self.matches('^[a-z0-9]([-a-z0-9]*[a-z0-9])?([.][a-z0-9]([-a-z0-9]*[a-z0-9])?)*$')
                  tls:
                    default: false
                    description: It speaks TLS. Its certificate must name the host,
                      and come from the Secret's ca.crt or a public authority.
                    type: boolean
                required:
                - host
                type: object
              minReplicas:
                default: 0
                description: The master refuses writes while fewer replicas than this
                  are connected and have answered in the last 10 seconds. It bounds
                  what a lone master can take and then lose.
                maximum: 64
                minimum: 0
                type: integer
              modules:
                description: Modules to load, in order, beside those that the image's
                  entry point loads. Changing it replaces the pods one at a time.
                items:
                  properties:
                    args:
                      description: Its arguments. Each is passed as one word, exactly
                        as it is. Put numbers in quotes.
                      items:
                        type: string
                      maxItems: 64
                      type: array
                    path:
                      description: 'The absolute path of its library in the Redis
                        container: in the image, or on a volume of spec.podTemplate.'
                      maxLength: 512
                      type: string
                      x-kubernetes-validations:
                      - message: must be the absolute path of a file, such as /opt/redis-stack/lib/rejson.so
                        rule: self.matches('^/[^[:cntrl:]]*[^/[:cntrl:]]$')
                  required:
                  - path
                  type: object
                maxItems: 32
                type: array
                x-kubernetes-validations:
                - message: names a module twice, which Redis would refuse
                  rule: self.all(m, self.exists_one(n, n.path == m.path))
              networkPolicy:
                description: Makes a NetworkPolicy for the group's pods. {} admits
                  this namespace's pods as clients.
                properties:
                  clients:
                    description: Who may reach Redis and the proxy. The default is
                      every pod of this namespace.
                    items:
                      properties:
                        ipBlock:
                          properties:
                            cidr:
                              type: string
                            except:
                              items:
                                type: string
                              type: array
                          type: object
                        namespaceSelector:
                          properties:
                            matchExpressions:
                              items:
                                properties:
                                  key:
                                    type: string
                                  operator:
                                    type: string
                                  values:
                                    items:
                                      type: string
                                    type: array
                                type: object
                              type: array
                            matchLabels:
                              additionalProperties:
                                type: string
                              type: object
                          type: object
                        podSelector:
                          properties:
                            matchExpressions:
                              items:
                                properties:
                                  key:
                                    type: string
                                  operator:
                                    type: string
                                  values:
                                    items:
                                      type: string
                                    type: array
                                type: object
                              type: array
                            matchLabels:
                              additionalProperties:
                                type: string
                              type: object
                          type: object
                      type: object
                    type: array
                  monitoring:
                    description: Who may reach the metrics. The default is anyone.
                    items:
                      properties:
                        ipBlock:
                          properties:
                            cidr:
                              type: string
                            except:
                              items:
                                type: string
                              type: array
                          type: object
                        namespaceSelector:
                          properties:
                            matchExpressions:
                              items:
                                properties:
                                  key:
                                    type: string
                                  operator:
                                    type: string
                                  values:
                                    items:
                                      type: string
                                    type: array
                                type: object
                              type: array
                            matchLabels:
                              additionalProperties:
                                type: string
                              type: object
                          type: object
                        podSelector:
                          properties:
                            matchExpressions:
                              items:
                                properties:
                                  key:
                                    type: string
                                  operator:
                                    type: string
                                  values:
                                    items:
                                      type: string
                                    type: array
                                type: object
                              type: array
                            matchLabels:
                              additionalProperties:
                                type: string
                              type: object
                          type: object
                      type: object
                    type: array
                type: object
              paused:
                description: Stops every change to the group's objects, pods and settings.
                  Failover goes on.
                type: boolean
              podTemplate:
                description: Additions to the pods. Changing it replaces them one
                  at a time.
                properties:
                  metadata:
                    description: Labels and annotations.
                    properties:
                      annotations:
                        additionalProperties:
                          type: string
                        description: More annotations.
                        type: object
                      labels:
                        additionalProperties:
                          type: string
                        description: More labels.
                        type: object
                    type: object
                  spec:
                    description: Fields of a pod's spec.
                    properties:
                      affinity:
                        description: Replaces the default, which prefers different
                          zones.
                        properties:
                          nodeAffinity:
                            properties:
                              preferredDuringSchedulingIgnoredDuringExecution:
                                items:
                                  properties:
                                    preference:
                                      properties:
                                        matchExpressions:
                                          items:
                                            properties:
                                              key:
                                                type: string
                                              operator:
                                                type: string
                                              values:
                                                items:
                                                  type: string
                                                type: array
                                            type: object
                                          type: array
                                        matchFields:
                                          items:
                                            properties:
                                              key:
                                                type: string
                                              operator:
                                                type: string
                                              values:
                                                items:
                                                  type: string
                                                type: array
                                            type: object
                                          type: array
                                      type: object
                                    weight:
                                      type: integer
                                  type: object
                                type: array
                              requiredDuringSchedulingIgnoredDuringExecution:
                                properties:
                                  nodeSelectorTerms:
                                    items:
                                      properties:
                                        matchExpressions:
                                          items:
                                            properties:
                                              key:
                                                type: string
                                              operator:
                                                type: string
                                              values:
                                                items:
                                                  type: string
                                                type: array
                                            type: object
                                          type: array
                                        matchFields:
                                          items:
                                            properties:
                                              key:
                                                type: string
                                              operator:
                                                type: string
                                              values:
                                                items:
                                                  type: string
                                                type: array
                                            type: object
                                          type: array
                                      type: object
                                    type: array
                                type: object
                            type: object
                          podAffinity:
                            properties:
                              preferredDuringSchedulingIgnoredDuringExecution:
                                items:
                                  properties:
                                    podAffinityTerm:
                                      properties:
                                        labelSelector:
                                          properties:
                                            matchExpressions:
                                              items:
                                                properties:
                                                  key:
                                                    type: string
                                                  operator:
                                                    type: string
                                                  values:
                                                    items:
                                                      type: string
                                                    type: array
                                                type: object
                                              type: array
                                            matchLabels:
                                              additionalProperties:
                                                type: string
                                              type: object
                                          type: object
                                        matchLabelKeys:
                                          items:
                                            type: string
                                          type: array
                                        mismatchLabelKeys:
                                          items:
                                            type: string
                                          type: array
                                        namespaceSelector:
                                          properties:
                                            matchExpressions:
                                              items:
                                                properties:
                                                  key:
                                                    type: string
                                                  operator:
                                                    type: string
                                                  values:
                                                    items:
                                                      type: string
                                                    type: array
                                                type: object
                                              type: array
                                            matchLabels:
                                              additionalProperties:
                                                type: string
                                              type: object
                                          type: object
                                        namespaces:
                                          items:
                                            type: string
                                          type: array
                                        topologyKey:
                                          type: string
                                      type: object
                                    weight:
                                      type: integer
                                  type: object
                                type: array
                              requiredDuringSchedulingIgnoredDuringExecution:
                                items:
                                  properties:
                                    labelSelector:
                                      properties:
                                        matchExpressions:
                                          items:
                                            properties:
                                              key:
                                                type: string
                                              operator:
                                                type: string
                                              values:
                                                items:
                                                  type: string
                                                type: array
                                            type: object
                                          type: array
                                        matchLabels:
                                          additionalProperties:
                                            type: string
                                          type: object
                                      type: object
                                    matchLabelKeys:
                                      items:
                                        type: string
                                      type: array
                                    mismatchLabelKeys:
                                      items:
                                        type: string
                                      type: array
                                    namespaceSelector:
                                      properties:
                                        matchExpressions:
                                          items:
                                            properties:
                                              key:
                                                type: string
                                              operator:
                                                type: string
                                              values:
                                                items:
                                                  type: string
                                                type: array
                                            type: object
                                          type: array
                                        matchLabels:
                                          additionalProperties:
                                            type: string
                                          type: object
                                      type: object
                                    namespaces:
                                      items:
                                        type: string
                                      type: array
                                    topologyKey:
                                      type: string
                                  type: object
                                type: array
                            type: object
                          podAntiAffinity:
                            properties:
                              preferredDuringSchedulingIgnoredDuringExecution:
                                items:
                                  properties:
                                    podAffinityTerm:
                                      properties:
                                        labelSelector:
                                          properties:
                                            matchExpressions:
                                              items:
                                                properties:
                                                  key:
                                                    type: string
                                                  operator:
                                                    type: string
                                                  values:
                                                    items:
                                                      type: string
                                                    type: array
                                                type: object
                                              type: array
                                            matchLabels:
                                              additionalProperties:
                                                type: string
                                              type: object
                                          type: object
                                        matchLabelKeys:
                                          items:
                                            type: string
                                          type: array
                                        mismatchLabelKeys:
                                          items:
                                            type: string
                                          type: array
                                        namespaceSelector:
                                          properties:
                                            matchExpressions:
                                              items:
                                                properties:
                                                  key:
                                                    type: string
                                                  operator:
                                                    type: string
                                                  values:
                                                    items:
                                                      type: string
                                                    type: array
                                                type: object
                                              type: array
                                            matchLabels:
                                              additionalProperties:
                                                type: string
                                              type: object
                                          type: object
                                        namespaces:
                                          items:
                                            type: string
                                          type: array
                                        topologyKey:
                                          type: string
                                      type: object
                                    weight:
                                      type: integer
                                  type: object
                                type: array
                              requiredDuringSchedulingIgnoredDuringExecution:
                                items:
                                  properties:
                                    labelSelector:
                                      properties:
                                        matchExpressions:
                                          items:
                                            properties:
                                              key:
                                                type: string
                                              operator:
                                                type: string
                                              values:
                                                items:
                                                  type: string
                                                type: array
                                            type: object
                                          type: array
                                        matchLabels:
                                          additionalProperties:
                                            type: string
                                          type: object
                                      type: object
                                    matchLabelKeys:
                                      items:
                                        type: string
                                      type: array
                                    mismatchLabelKeys:
                                      items:
                                        type: string
                                      type: array
                                    namespaceSelector:
                                      properties:
                                        matchExpressions:
                                          items:
                                            properties:
                                              key:
                                                type: string
                                              operator:
                                                type: string
                                              values:
                                                items:
                                                  type: string
                                                type: array
                                            type: object
                                          type: array
                                        matchLabels:
                                          additionalProperties:
                                            type: string
                                          type: object
                                      type: object
                                    namespaces:
                                      items:
                                        type: string
                                      type: array
                                    topologyKey:
                                      type: string
                                  type: object
                                type: array
                            type: object
                        type: object
                      containers:
                        description: More containers. One named redis or sync is laid
                          over that container.
                        items:
                          properties:
                            args:
                              items:
                                type: string
                              type: array
                            command:
                              items:
                                type: string
                              type: array
                            env:
                              items:
                                properties:
                                  name:
                                    type: string
                                  value:
                                    type: string
                                  valueFrom:
                                    properties:
                                      configMapKeyRef:
                                        properties:
                                          key:
                                            type: string
                                          name:
                                            type: string
                                          optional:
                                            type: boolean
                                        type: object
                                      fieldRef:
                                        properties:
                                          apiVersion:
                                            type: string
                                          fieldPath:
                                            type: string
                                        type: object
                                      fileKeyRef:
                                        properties:
                                          key:
                                            type: string
                                          optional:
                                            type: boolean
                                          path:
                                            type: string
                                          volumeName:
                                            type: string
                                        type: object
                                      resourceFieldRef:
                                        properties:
                                          containerName:
                                            type: string
                                          divisor:
                                            anyOf:
                                            - type: integer
                                            - type: string
                                            pattern: ^[+-]?([0-9]+(\.[0-9]*)?|\.[0-9]+)([KMGTPE]i|[numkMGTPE]|[eE][+-]?[0-9]+)?$
                                            x-kubernetes-int-or-string: true
                                          resource:
                                            type: string
                                        type: object
                                      secretKeyRef:
                                        properties:
                                          key:
                                            type: string
                                          name:
                                            type: string
                                          optional:
                                            type: boolean
                                        type: object
                                    type: object
                                type: object
                              type: array
                            envFrom:
                              items:
                                properties:
                                  configMapRef:
                                    properties:
                                      name:
                                        type: string
                                      optional:
                                        type: boolean
                                    type: object
                                  prefix:
                                    type: string
                                  secretRef:
                                    properties:
                                      name:
                                        type: string
                                      optional:
                                        type: boolean
                                    type: object
                                type: object
                              type: array
                            image:
                              type: string
                            imagePullPolicy:
                              type: string
                            lifecycle:
                              properties:
                                postStart:
                                  properties:
                                    exec:
                                      properties:
                                        command:
                                          items:
                                            type: string
                                          type: array
                                      type: object
                                    httpGet:
                                      properties:
                                        host:
                                          type: string
                                        httpHeaders:
                                          items:
                                            properties:
                                              name:
                                                type: string
                                              value:
                                                type: string
                                            type: object
                                          type: array
                                        path:
                                          type: string
                                        port:
                                          anyOf:
                                          - type: integer
                                          - type: string
                                          x-kubernetes-int-or-string: true
                                        scheme:
                                          type: string
                                      type: object
                                    sleep:
                                      properties:
                                        seconds:
                                          type: integer
                                      type: object
                                    tcpSocket:
                                      properties:
                                        host:
                                          type: string
                                        port:
                                          anyOf:
                                          - type: integer
                                          - type: string
                                          x-kubernetes-int-or-string: true
                                      type: object
                                  type: object
                                preStop:
                                  properties:
                                    exec:
                                      properties:
                                        command:
                                          items:
                                            type: string
                                          type: array
                                      type: object
                                    httpGet:
                                      properties:
                                        host:
                                          type: string
                                        httpHeaders:
                                          items:
                                            properties:
                                              name:
                                                type: string
                                              value:
                                                type: string
                                            type: object
                                          type: array
                                        path:
                                          type: string
                                        port:
                                          anyOf:
                                          - type: integer
                                          - type: string
                                          x-kubernetes-int-or-string: true
                                        scheme:
                                          type: string
                                      type: object
                                    sleep:
                                      properties:
                                        seconds:
                                          type: integer
                                      type: object
                                    tcpSocket:
                                      properties:
                                        host:
                                          type: string
                                        port:
                                          anyOf:
                                          - type: integer
                                          - type: string
                                          x-kubernetes-int-or-string: true
                                      type: object
                                  type: object
                                stopSignal:
                                  type: string
                              type: object
                            livenessProbe:
                              properties:
                                exec:
                                  properties:
                                    command:
                                      items:
                                        type: string
                                      type: array
                                  type: object
                                failureThreshold:
                                  type: integer
                                grpc:
                                  properties:
                                    port:
                                      type: integer
                                    service:
                                      type: string
                                  type: object
                                httpGet:
                                  properties:
                                    host:
                                      type: string
                                    httpHeaders:
                                      items:
                                        properties:
                                          name:
                                            type: string
                                          value:
                                            type: string
                                        type: object
                                      type: array
                                    path:
                                      type: string
                                    port:
                                      anyOf:
                                      - type: integer
                                      - type: string
                                      x-kubernetes-int-or-string: true
                                    scheme:
                                      type: string
                                  type: object
                                initialDelaySeconds:
                                  type: integer
                                periodSeconds:
                                  type: integer
                                successThreshold:
                                  type: integer
                                tcpSocket:
                                  properties:
                                    host:
                                      type: string
                                    port:
                                      anyOf:
                                      - type: integer
                                      - type: string
                                      x-kubernetes-int-or-string: true
                                  type: object
                                terminationGracePeriodSeconds:
                                  type: integer
                                timeoutSeconds:
                                  type: integer
                              type: object
                            name:
                              type: string
                            ports:
                              items:
                                properties:
                                  containerPort:
                                    type: integer
                                  hostIP:
                                    type: string
                                  hostPort:
                                    type: integer
                                  name:
                                    type: string
                                  protocol:
                                    type: string
                                type: object
                              type: array
                            readinessProbe:
                              properties:
                                exec:
                                  properties:
                                    command:
                                      items:
                                        type: string
                                      type: array
                                  type: object
                                failureThreshold:
                                  type: integer
                                grpc:
                                  properties:
                                    port:
                                      type: integer
                                    service:
                                      type: string
                                  type: object
                                httpGet:
                                  properties:
                                    host:
                                      type: string
                                    httpHeaders:
                                      items:
                                        properties:
                                          name:
                                            type: string
                                          value:
                                            type: string
                                        type: object
                                      type: array
                                    path:
                                      type: string
                                    port:
                                      anyOf:
                                      - type: integer
                                      - type: string
                                      x-kubernetes-int-or-string: true
                                    scheme:
                                      type: string
                                  type: object
                                initialDelaySeconds:
                                  type: integer
                                periodSeconds:
                                  type: integer
                                successThreshold:
                                  type: integer
                                tcpSocket:
                                  properties:
                                    host:
                                      type: string
                                    port:
                                      anyOf:
                                      - type: integer
                                      - type: string
                                      x-kubernetes-int-or-string: true
                                  type: object
                                terminationGracePeriodSeconds:
                                  type: integer
                                timeoutSeconds:
                                  type: integer
                              type: object
                            resizePolicy:
                              items:
                                properties:
                                  resourceName:
                                    type: string
                                  restartPolicy:
                                    type: string
                                type: object
                              type: array
                            resources:
                              properties:
                                claims:
                                  items:
                                    properties:
                                      name:
                                        type: string
                                      request:
                                        type: string
                                    type: object
                                  type: array
                                limits:
                                  additionalProperties:
                                    maxItems: 0
                                    maxProperties: 0
                                    minItems: 1
                                    minProperties: 1
                                    not:
                                      enum:
                                      - true
                                      - false
                                    pattern: ^[+-]?([0-9]+(\.[0-9]*)?|\.[0-9]+)([KMGTPE]i|[numkMGTPE]|[eE][+-]?[0-9]+)?$
                                    x-kubernetes-preserve-unknown-fields: true
                                  type: object
                                requests:
                                  additionalProperties:
                                    maxItems: 0
                                    maxProperties: 0
                                    minItems: 1
                                    minProperties: 1
                                    not:
                                      enum:
                                      - true
                                      - false
                                    pattern: ^[+-]?([0-9]+(\.[0-9]*)?|\.[0-9]+)([KMGTPE]i|[numkMGTPE]|[eE][+-]?[0-9]+)?$
                                    x-kubernetes-preserve-unknown-fields: true
                                  type: object
                              type: object
                            restartPolicy:
                              type: string
                            restartPolicyRules:
                              items:
                                properties:
                                  action:
                                    type: string
                                  exitCodes:
                                    properties:
                                      operator:
                                        type: string
                                      values:
                                        items:
                                          type: integer
                                        type: array
                                    type: object
                                type: object
                              type: array
                            securityContext:
                              properties:
                                allowPrivilegeEscalation:
                                  type: boolean
                                appArmorProfile:
                                  properties:
                                    localhostProfile:
                                      type: string
                                    type:
                                      type: string
                                  type: object
                                capabilities:
                                  properties:
                                    add:
                                      items:
                                        type: string
                                      type: array
                                    drop:
                                      items:
                                        type: string
                                      type: array
                                  type: object
                                privileged:
                                  type: boolean
                                procMount:
                                  type: string
                                readOnlyRootFilesystem:
                                  type: boolean
                                runAsGroup:
                                  type: integer
                                runAsNonRoot:
                                  type: boolean
                                runAsUser:
                                  type: integer
                                seLinuxOptions:
                                  properties:
                                    level:
                                      type: string
                                    role:
                                      type: string
                                    type:
                                      type: string
                                    user:
                                      type: string
                                  type: object
                                seccompProfile:
                                  properties:
                                    localhostProfile:
                                      type: string
                                    type:
                                      type: string
                                  type: object
                                windowsOptions:
                                  properties:
                                    gmsaCredentialSpec:
                                      type: string
                                    gmsaCredentialSpecName:
                                      type: string
                                    hostProcess:
                                      type: boolean
                                    runAsUserName:
                                      type: string
                                  type: object
                              type: object
                            startupProbe:
                              properties:
                                exec:
                                  properties:
                                    command:
                                      items:
                                        type: string
                                      type: array
                                  type: object
                                failureThreshold:
                                  type: integer
                                grpc:
                                  properties:
                                    port:
                                      type: integer
                                    service:
                                      type: string
                                  type: object
                                httpGet:
                                  properties:
                                    host:
                                      type: string
                                    httpHeaders:
                                      items:
                                        properties:
                                          name:
                                            type: string
                                          value:
                                            type: string
                                        type: object
                                      type: array
                                    path:
                                      type: string
                                    port:
                                      anyOf:
                                      - type: integer
                                      - type: string
                                      x-kubernetes-int-or-string: true
                                    scheme:
                                      type: string
                                  type: object
                                initialDelaySeconds:
                                  type: integer
                                periodSeconds:
                                  type: integer
                                successThreshold:
                                  type: integer
                                tcpSocket:
                                  properties:
                                    host:
                                      type: string
                                    port:
                                      anyOf:
                                      - type: integer
                                      - type: string
                                      x-kubernetes-int-or-string: true
                                  type: object
                                terminationGracePeriodSeconds:
                                  type: integer
                                timeoutSeconds:
                                  type: integer
                              type: object
                            stdin:
                              type: boolean
                            stdinOnce:
                              type: boolean
                            terminationMessagePath:
                              type: string
                            terminationMessagePolicy:
                              type: string
                            tty:
                              type: boolean
                            volumeDevices:
                              items:
                                properties:
                                  devicePath:
                                    type: string
                                  name:
                                    type: string
                                type: object
                              type: array
                            volumeMounts:
                              items:
                                properties:
                                  mountPath:
                                    type: string
                                  mountPropagation:
                                    type: string
                                  name:
                                    type: string
                                  readOnly:
                                    type: boolean
                                  recursiveReadOnly:
                                    type: string
                                  subPath:
                                    type: string
                                  subPathExpr:
                                    type: string
                                type: object
                              type: array
                            workingDir:
                              type: string
                          type: object
                        maxItems: 16
                        type: array
                        x-kubernetes-validations:
                        - message: each needs a name and an image
                          rule: self.all(c, has(c.name) && (c.name in ['redis', 'sync']
                            || has(c.image)))
                        - message: the image, command and args of redis and sync cannot
                            be set here, nor redis's resources
                          rule: self.all(c, !has(c.name) || !(c.name in ['redis',
                            'sync']) || !(has(c.image) || has(c.command) || has(c.args)
                            || (c.name == 'redis' && has(c.resources))))
                      dnsConfig:
                        description: More name servers, search domains and resolver
                          options.
                        properties:
                          nameservers:
                            items:
                              type: string
                            type: array
                          options:
                            items:
                              properties:
                                name:
                                  type: string
                                value:
                                  type: string
                              type: object
                            type: array
                          searches:
                            items:
                              type: string
                            type: array
                        type: object
                      dnsPolicy:
                        description: The pods' DNS policy. Proxies and backups must
                          still resolve the cluster's Services.
                        pattern: ^(ClusterFirst|ClusterFirstWithHostNet|Default|None)$
                        type: string
                      hostAliases:
                        description: More entries for /etc/hosts.
                        items:
                          properties:
                            hostnames:
                              items:
                                type: string
                              type: array
                            ip:
                              type: string
                          type: object
                        type: array
                      imagePullSecrets:
                        description: Beside those of the chart.
                        items:
                          properties:
                            name:
                              type: string
                          type: object
                        type: array
                      initContainers:
                        description: Containers that run before Redis starts. They
                          can mount its volume, which is called data.
                        items:
                          properties:
                            args:
                              items:
                                type: string
                              type: array
                            command:
                              items:
                                type: string
                              type: array
                            env:
                              items:
                                properties:
                                  name:
                                    type: string
                                  value:
                                    type: string
                                  valueFrom:
                                    properties:
                                      configMapKeyRef:
                                        properties:
                                          key:
                                            type: string
                                          name:
                                            type: string
                                          optional:
                                            type: boolean
                                        type: object
                                      fieldRef:
                                        properties:
                                          apiVersion:
                                            type: string
                                          fieldPath:
                                            type: string
                                        type: object
                                      fileKeyRef:
                                        properties:
                                          key:
                                            type: string
                                          optional:
                                            type: boolean
                                          path:
                                            type: string
                                          volumeName:
                                            type: string
                                        type: object
                                      resourceFieldRef:
                                        properties:
                                          containerName:
                                            type: string
                                          divisor:
                                            anyOf:
                                            - type: integer
                                            - type: string
                                            pattern: ^[+-]?([0-9]+(\.[0-9]*)?|\.[0-9]+)([KMGTPE]i|[numkMGTPE]|[eE][+-]?[0-9]+)?$
                                            x-kubernetes-int-or-string: true
                                          resource:
                                            type: string
                                        type: object
                                      secretKeyRef:
                                        properties:
                                          key:
                                            type: string
                                          name:
                                            type: string
                                          optional:
                                            type: boolean
                                        type: object
                                    type: object
                                type: object
                              type: array
                            envFrom:
                              items:
                                properties:
                                  configMapRef:
                                    properties:
                                      name:
                                        type: string
                                      optional:
                                        type: boolean
                                    type: object
                                  prefix:
                                    type: string
                                  secretRef:
                                    properties:
                                      name:
                                        type: string
                                      optional:
                                        type: boolean
                                    type: object
                                type: object
                              type: array
                            image:
                              type: string
                            imagePullPolicy:
                              type: string
                            lifecycle:
                              properties:
                                postStart:
                                  properties:
                                    exec:
                                      properties:
                                        command:
                                          items:
                                            type: string
                                          type: array
                                      type: object
                                    httpGet:
                                      properties:
                                        host:
                                          type: string
                                        httpHeaders:
                                          items:
                                            properties:
                                              name:
                                                type: string
                                              value:
                                                type: string
                                            type: object
                                          type: array
                                        path:
                                          type: string
                                        port:
                                          anyOf:
                                          - type: integer
                                          - type: string
                                          x-kubernetes-int-or-string: true
                                        scheme:
                                          type: string
                                      type: object
                                    sleep:
                                      properties:
                                        seconds:
                                          type: integer
                                      type: object
                                    tcpSocket:
                                      properties:
                                        host:
                                          type: string
                                        port:
                                          anyOf:
                                          - type: integer
                                          - type: string
                                          x-kubernetes-int-or-string: true
                                      type: object
                                  type: object
                                preStop:
                                  properties:
                                    exec:
                                      properties:
                                        command:
                                          items:
                                            type: string
                                          type: array
                                      type: object
                                    httpGet:
                                      properties:
                                        host:
                                          type: string
                                        httpHeaders:
                                          items:
                                            properties:
                                              name:
                                                type: string
                                              value:
                                                type: string
                                            type: object
                                          type: array
                                        path:
                                          type: string
                                        port:
                                          anyOf:
                                          - type: integer
                                          - type: string
                                          x-kubernetes-int-or-string: true
                                        scheme:
                                          type: string
                                      type: object
                                    sleep:
                                      properties:
                                        seconds:
                                          type: integer
                                      type: object
                                    tcpSocket:
                                      properties:
                                        host:
                                          type: string
                                        port:
                                          anyOf:
                                          - type: integer
                                          - type: string
                                          x-kubernetes-int-or-string: true
                                      type: object
                                  type: object
                                stopSignal:
                                  type: string
                              type: object
                            livenessProbe:
                              properties:
                                exec:
                                  properties:
                                    command:
                                      items:
                                        type: string
                                      type: array
                                  type: object
                                failureThreshold:
                                  type: integer
                                grpc:
                                  properties:
                                    port:
                                      type: integer
                                    service:
                                      type: string
                                  type: object
                                httpGet:
                                  properties:
                                    host:
                                      type: string
                                    httpHeaders:
                                      items:
                                        properties:
                                          name:
                                            type: string
                                          value:
                                            type: string
                                        type: object
                                      type: array
                                    path:
                                      type: string
                                    port:
                                      anyOf:
                                      - type: integer
                                      - type: string
                                      x-kubernetes-int-or-string: true
                                    scheme:
                                      type: string
                                  type: object
                                initialDelaySeconds:
                                  type: integer
                                periodSeconds:
                                  type: integer
                                successThreshold:
                                  type: integer
                                tcpSocket:
                                  properties:
                                    host:
                                      type: string
                                    port:
                                      anyOf:
                                      - type: integer
                                      - type: string
                                      x-kubernetes-int-or-string: true
                                  type: object
                                terminationGracePeriodSeconds:
                                  type: integer
                                timeoutSeconds:
                                  type: integer
                              type: object
                            name:
                              type: string
                            ports:
                              items:
                                properties:
                                  containerPort:
                                    type: integer
                                  hostIP:
                                    type: string
                                  hostPort:
                                    type: integer
                                  name:
                                    type: string
                                  protocol:
                                    type: string
                                type: object
                              type: array
                            readinessProbe:
                              properties:
                                exec:
                                  properties:
                                    command:
                                      items:
                                        type: string
                                      type: array
                                  type: object
                                failureThreshold:
                                  type: integer
                                grpc:
                                  properties:
                                    port:
                                      type: integer
                                    service:
                                      type: string
                                  type: object
                                httpGet:
                                  properties:
                                    host:
                                      type: string
                                    httpHeaders:
                                      items:
                                        properties:
                                          name:
                                            type: string
                                          value:
                                            type: string
                                        type: object
                                      type: array
                                    path:
                                      type: string
                                    port:
                                      anyOf:
                                      - type: integer
                                      - type: string
                                      x-kubernetes-int-or-string: true
                                    scheme:
                                      type: string
                                  type: object
                                initialDelaySeconds:
                                  type: integer
                                periodSeconds:
                                  type: integer
                                successThreshold:
                                  type: integer
                                tcpSocket:
                                  properties:
                                    host:
                                      type: string
                                    port:
                                      anyOf:
                                      - type: integer
                                      - type: string
                                      x-kubernetes-int-or-string: true
                                  type: object
                                terminationGracePeriodSeconds:
                                  type: integer
                                timeoutSeconds:
                                  type: integer
                              type: object
                            resizePolicy:
                              items:
                                properties:
                                  resourceName:
                                    type: string
                                  restartPolicy:
                                    type: string
                                type: object
                              type: array
                            resources:
                              properties:
                                claims:
                                  items:
                                    properties:
                                      name:
                                        type: string
                                      request:
                                        type: string
                                    type: object
                                  type: array
                                limits:
                                  additionalProperties:
                                    maxItems: 0
                                    maxProperties: 0
                                    minItems: 1
                                    minProperties: 1
                                    not:
                                      enum:
                                      - true
                                      - false
                                    pattern: ^[+-]?([0-9]+(\.[0-9]*)?|\.[0-9]+)([KMGTPE]i|[numkMGTPE]|[eE][+-]?[0-9]+)?$
                                    x-kubernetes-preserve-unknown-fields: true
                                  type: object
                                requests:
                                  additionalProperties:
                                    maxItems: 0
                                    maxProperties: 0
                                    minItems: 1
                                    minProperties: 1
                                    not:
                                      enum:
                                      - true
                                      - false
                                    pattern: ^[+-]?([0-9]+(\.[0-9]*)?|\.[0-9]+)([KMGTPE]i|[numkMGTPE]|[eE][+-]?[0-9]+)?$
                                    x-kubernetes-preserve-unknown-fields: true
                                  type: object
                              type: object
                            restartPolicy:
                              type: string
                            restartPolicyRules:
                              items:
                                properties:
                                  action:
                                    type: string
                                  exitCodes:
                                    properties:
                                      operator:
                                        type: string
                                      values:
                                        items:
                                          type: integer
                                        type: array
                                    type: object
                                type: object
                              type: array
                            securityContext:
                              properties:
                                allowPrivilegeEscalation:
                                  type: boolean
                                appArmorProfile:
                                  properties:
                                    localhostProfile:
                                      type: string
                                    type:
                                      type: string
                                  type: object
                                capabilities:
                                  properties:
                                    add:
                                      items:
                                        type: string
                                      type: array
                                    drop:
                                      items:
                                        type: string
                                      type: array
                                  type: object
                                privileged:
                                  type: boolean
                                procMount:
                                  type: string
                                readOnlyRootFilesystem:
                                  type: boolean
                                runAsGroup:
                                  type: integer
                                runAsNonRoot:
                                  type: boolean
                                runAsUser:
                                  type: integer
                                seLinuxOptions:
                                  properties:
                                    level:
                                      type: string
                                    role:
                                      type: string
                                    type:
                                      type: string
                                    user:
                                      type: string
                                  type: object
                                seccompProfile:
                                  properties:
                                    localhostProfile:
                                      type: string
                                    type:
                                      type: string
                                  type: object
                                windowsOptions:
                                  properties:
                                    gmsaCredentialSpec:
                                      type: string
                                    gmsaCredentialSpecName:
                                      type: string
                                    hostProcess:
                                      type: boolean
                                    runAsUserName:
                                      type: string
                                  type: object
                              type: object
                            startupProbe:
                              properties:
                                exec:
                                  properties:
                                    command:
                                      items:
                                        type: string
                                      type: array
                                  type: object
                                failureThreshold:
                                  type: integer
                                grpc:
                                  properties:
                                    port:
                                      type: integer
                                    service:
                                      type: string
                                  type: object
                                httpGet:
                                  properties:
                                    host:
                                      type: string
                                    httpHeaders:
                                      items:
                                        properties:
                                          name:
                                            type: string
                                          value:
                                            type: string
                                        type: object
                                      type: array
                                    path:
                                      type: string
                                    port:
                                      anyOf:
                                      - type: integer
                                      - type: string
                                      x-kubernetes-int-or-string: true
                                    scheme:
                                      type: string
                                  type: object
                                initialDelaySeconds:
                                  type: integer
                                periodSeconds:
                                  type: integer
                                successThreshold:
                                  type: integer
                                tcpSocket:
                                  properties:
                                    host:
                                      type: string
                                    port:
                                      anyOf:
                                      - type: integer
                                      - type: string
                                      x-kubernetes-int-or-string: true
                                  type: object
                                terminationGracePeriodSeconds:
                                  type: integer
                                timeoutSeconds:
                                  type: integer
                              type: object
                            stdin:
                              type: boolean
                            stdinOnce:
                              type: boolean
                            terminationMessagePath:
                              type: string
                            terminationMessagePolicy:
                              type: string
                            tty:
                              type: boolean
                            volumeDevices:
                              items:
                                properties:
                                  devicePath:
                                    type: string
                                  name:
                                    type: string
                                type: object
                              type: array
                            volumeMounts:
                              items:
                                properties:
                                  mountPath:
                                    type: string
                                  mountPropagation:
                                    type: string
                                  name:
                                    type: string
                                  readOnly:
                                    type: boolean
                                  recursiveReadOnly:
                                    type: string
                                  subPath:
                                    type: string
                                  subPathExpr:
                                    type: string
                                type: object
                              type: array
                            workingDir:
                              type: string
                          type: object
                        maxItems: 16
                        type: array
                        x-kubernetes-validations:
                        - message: each needs an image, and a name other than redis
                            and sync
                          rule: self.all(c, has(c.name) && has(c.image) && !(c.name
                            in ['redis', 'sync']))
                      nodeSelector:
                        additionalProperties:
                          type: string
                        description: The labels that a node must have.
                        type: object
                      priorityClassName:
                        description: The pods' PriorityClass.
                        type: string
                      securityContext:
                        description: Laid over the default. An empty one leaves the
                          user and group ids to the cluster.
                        properties:
                          appArmorProfile:
                            properties:
                              localhostProfile:
                                type: string
                              type:
                                type: string
                            type: object
                          fsGroup:
                            type: integer
                          fsGroupChangePolicy:
                            type: string
                          runAsGroup:
                            type: integer
                          runAsNonRoot:
                            type: boolean
                          runAsUser:
                            type: integer
                          seLinuxChangePolicy:
                            type: string
                          seLinuxOptions:
                            properties:
                              level:
                                type: string
                              role:
                                type: string
                              type:
                                type: string
                              user:
                                type: string
                            type: object
                          seccompProfile:
                            properties:
                              localhostProfile:
                                type: string
                              type:
                                type: string
                            type: object
                          supplementalGroups:
                            items:
                              type: integer
                            type: array
                          supplementalGroupsPolicy:
                            type: string
                          sysctls:
                            items:
                              properties:
                                name:
                                  type: string
                                value:
                                  type: string
                              type: object
                            type: array
                          windowsOptions:
                            properties:
                              gmsaCredentialSpec:
                                type: string
                              gmsaCredentialSpecName:
                                type: string
                              hostProcess:
                                type: boolean
                              runAsUserName:
                                type: string
                            type: object
                        type: object
                      serviceAccountName:
                        description: The pods' ServiceAccount. Its token is not mounted.
                        type: string
                      tolerations:
                        description: The taints that the pods put up with.
                        items:
                          properties:
                            effect:
                              type: string
                            key:
                              type: string
                            operator:
                              type: string
                            tolerationSeconds:
                              type: integer
                            value:
                              type: string
                          type: object
                        type: array
                      topologySpreadConstraints:
                        description: Replaces the default, which prefers different
                          nodes.
                        items:
                          properties:
                            labelSelector:
                              properties:
                                matchExpressions:
                                  items:
                                    properties:
                                      key:
                                        type: string
                                      operator:
                                        type: string
                                      values:
                                        items:
                                          type: string
                                        type: array
                                    type: object
                                  type: array
                                matchLabels:
                                  additionalProperties:
                                    type: string
                                  type: object
                              type: object
                            matchLabelKeys:
                              items:
                                type: string
                              type: array
                            maxSkew:
                              type: integer
                            minDomains:
                              type: integer
                            nodeAffinityPolicy:
                              type: string
                            nodeTaintsPolicy:
                              type: string
                            topologyKey:
                              type: string
                            whenUnsatisfiable:
                              type: string
                          type: object
                        type: array
                      volumes:
                        description: More volumes, for those containers.
                        items:
                          properties:
                            awsElasticBlockStore:
                              properties:
                                fsType:
                                  type: string
                                partition:
                                  type: integer
                                readOnly:
                                  type: boolean
                                volumeID:
                                  type: string
                              type: object
                            azureDisk:
                              properties:
                                cachingMode:
                                  type: string
                                diskName:
                                  type: string
                                diskURI:
                                  type: string
                                fsType:
                                  type: string
                                kind:
                                  type: string
                                readOnly:
                                  type: boolean
                              type: object
                            azureFile:
                              properties:
                                readOnly:
                                  type: boolean
                                secretName:
                                  type: string
                                shareName:
                                  type: string
                              type: object
                            cephfs:
                              properties:
                                monitors:
                                  items:
                                    type: string
                                  type: array
                                path:
                                  type: string
                                readOnly:
                                  type: boolean
                                secretFile:
                                  type: string
                                secretRef:
                                  properties:
                                    name:
                                      type: string
                                  type: object
                                user:
                                  type: string
                              type: object
                            cinder:
                              properties:
                                fsType:
                                  type: string
                                readOnly:
                                  type: boolean
                                secretRef:
                                  properties:
                                    name:
                                      type: string
                                  type: object
                                volumeID:
                                  type: string
                              type: object
                            configMap:
                              properties:
                                defaultMode:
                                  type: integer
                                items:
                                  items:
                                    properties:
                                      key:
                                        type: string
                                      mode:
                                        type: integer
                                      path:
                                        type: string
                                    type: object
                                  type: array
                                name:
                                  type: string
                                optional:
                                  type: boolean
                              type: object
                            csi:
                              properties:
                                driver:
                                  type: string
                                fsType:
                                  type: string
                                nodePublishSecretRef:
                                  properties:
                                    name:
                                      type: string
                                  type: object
                                readOnly:
                                  type: boolean
                                volumeAttributes:
                                  additionalProperties:
                                    type: string
                                  type: object
                              type: object
                            downwardAPI:
                              properties:
                                defaultMode:
                                  type: integer
                                items:
                                  items:
                                    properties:
                                      fieldRef:
                                        properties:
                                          apiVersion:
                                            type: string
                                          fieldPath:
                                            type: string
                                        type: object
                                      mode:
                                        type: integer
                                      path:
                                        type: string
                                      resourceFieldRef:
                                        properties:
                                          containerName:
                                            type: string
                                          divisor:
                                            anyOf:
                                            - type: integer
                                            - type: string
                                            pattern: ^[+-]?([0-9]+(\.[0-9]*)?|\.[0-9]+)([KMGTPE]i|[numkMGTPE]|[eE][+-]?[0-9]+)?$
                                            x-kubernetes-int-or-string: true
                                          resource:
                                            type: string
                                        type: object
                                    type: object
                                  type: array
                              type: object
                            emptyDir:
                              properties:
                                medium:
                                  type: string
                                sizeLimit:
                                  anyOf:
                                  - type: integer
                                  - type: string
                                  pattern: ^[+-]?([0-9]+(\.[0-9]*)?|\.[0-9]+)([KMGTPE]i|[numkMGTPE]|[eE][+-]?[0-9]+)?$
                                  x-kubernetes-int-or-string: true
                              type: object
                            ephemeral:
                              properties:
                                volumeClaimTemplate:
                                  properties:
                                    metadata:
                                      properties:
                                        annotations:
                                          additionalProperties:
                                            type: string
                                          type: object
                                        creationTimestamp:
                                          type: string
                                        deletionGracePeriodSeconds:
                                          type: integer
                                        deletionTimestamp:
                                          type: string
                                        finalizers:
                                          items:
                                            type: string
                                          type: array
                                        generateName:
                                          type: string
                                        generation:
                                          type: integer
                                        labels:
                                          additionalProperties:
                                            type: string
                                          type: object
                                        managedFields:
                                          items:
                                            properties:
                                              apiVersion:
                                                type: string
                                              fieldsType:
                                                type: string
                                              fieldsV1:
                                                type: object
                                              manager:
                                                type: string
                                              operation:
                                                type: string
                                              subresource:
                                                type: string
                                              time:
                                                type: string
                                            type: object
                                          type: array
                                        name:
                                          type: string
                                        namespace:
                                          type: string
                                        ownerReferences:
                                          items:
                                            properties:
                                              apiVersion:
                                                type: string
                                              blockOwnerDeletion:
                                                type: boolean
                                              controller:
                                                type: boolean
                                              kind:
                                                type: string
                                              name:
                                                type: string
                                              uid:
                                                type: string
                                            type: object
                                          type: array
                                        resourceVersion:
                                          type: string
                                        selfLink:
                                          type: string
                                        uid:
                                          type: string
                                      type: object
                                    spec:
                                      properties:
                                        accessModes:
                                          items:
                                            type: string
                                          type: array
                                        dataSource:
                                          properties:
                                            apiGroup:
                                              type: string
                                            kind:
                                              type: string
                                            name:
                                              type: string
                                          type: object
                                        dataSourceRef:
                                          properties:
                                            apiGroup:
                                              type: string
                                            kind:
                                              type: string
                                            name:
                                              type: string
                                            namespace:
                                              type: string
                                          type: object
                                        resources:
                                          properties:
                                            limits:
                                              additionalProperties:
                                                maxItems: 0
                                                maxProperties: 0
                                                minItems: 1
                                                minProperties: 1
                                                not:
                                                  enum:
                                                  - true
                                                  - false
                                                pattern: ^[+-]?([0-9]+(\.[0-9]*)?|\.[0-9]+)([KMGTPE]i|[numkMGTPE]|[eE][+-]?[0-9]+)?$
                                                x-kubernetes-preserve-unknown-fields: true
                                              type: object
                                            requests:
                                              additionalProperties:
                                                maxItems: 0
                                                maxProperties: 0
                                                minItems: 1
                                                minProperties: 1
                                                not:
                                                  enum:
                                                  - true
                                                  - false
                                                pattern: ^[+-]?([0-9]+(\.[0-9]*)?|\.[0-9]+)([KMGTPE]i|[numkMGTPE]|[eE][+-]?[0-9]+)?$
                                                x-kubernetes-preserve-unknown-fields: true
                                              type: object
                                          type: object
                                        selector:
                                          properties:
                                            matchExpressions:
                                              items:
                                                properties:
                                                  key:
                                                    type: string
                                                  operator:
                                                    type: string
                                                  values:
                                                    items:
                                                      type: string
                                                    type: array
                                                type: object
                                              type: array
                                            matchLabels:
                                              additionalProperties:
                                                type: string
                                              type: object
                                          type: object
                                        storageClassName:
                                          type: string
                                        volumeAttributesClassName:
                                          type: string
                                        volumeMode:
                                          type: string
                                        volumeName:
                                          type: string
                                      type: object
                                  type: object
                              type: object
                            fc:
                              properties:
                                fsType:
                                  type: string
                                lun:
                                  type: integer
                                readOnly:
                                  type: boolean
                                targetWWNs:
                                  items:
                                    type: string
                                  type: array
                                wwids:
                                  items:
                                    type: string
                                  type: array
                              type: object
                            flexVolume:
                              properties:
                                driver:
                                  type: string
                                fsType:
                                  type: string
                                options:
                                  additionalProperties:
                                    type: string
                                  type: object
                                readOnly:
                                  type: boolean
                                secretRef:
                                  properties:
                                    name:
                                      type: string
                                  type: object
                              type: object
                            flocker:
                              properties:
                                datasetName:
                                  type: string
                                datasetUUID:
                                  type: string
                              type: object
                            gcePersistentDisk:
                              properties:
                                fsType:
                                  type: string
                                partition:
                                  type: integer
                                pdName:
                                  type: string
                                readOnly:
                                  type: boolean
                              type: object
                            gitRepo:
                              properties:
                                directory:
                                  type: string
                                repository:
                                  type: string
                                revision:
                                  type: string
                              type: object
                            glusterfs:
                              properties:
                                endpoints:
                                  type: string
                                path:
                                  type: string
                                readOnly:
                                  type: boolean
                              type: object
                            hostPath:
                              properties:
                                path:
                                  type: string
                                type:
                                  type: string
                              type: object
                            image:
                              properties:
                                pullPolicy:
                                  type: string
                                reference:
                                  type: string
                              type: object
                            iscsi:
                              properties:
                                chapAuthDiscovery:
                                  type: boolean
                                chapAuthSession:
                                  type: boolean
                                fsType:
                                  type: string
                                initiatorName:
                                  type: string
                                iqn:
                                  type: string
                                iscsiInterface:
                                  type: string
                                lun:
                                  type: integer
                                portals:
                                  items:
                                    type: string
                                  type: array
                                readOnly:
                                  type: boolean
                                secretRef:
                                  properties:
                                    name:
                                      type: string
                                  type: object
                                targetPortal:
                                  type: string
                              type: object
                            name:
                              type: string
                            nfs:
                              properties:
                                path:
                                  type: string
                                readOnly:
                                  type: boolean
                                server:
                                  type: string
                              type: object
                            persistentVolumeClaim:
                              properties:
                                claimName:
                                  type: string
                                readOnly:
                                  type: boolean
                              type: object
                            photonPersistentDisk:
                              properties:
                                fsType:
                                  type: string
                                pdID:
                                  type: string
                              type: object
                            portworxVolume:
                              properties:
                                fsType:
                                  type: string
                                readOnly:
                                  type: boolean
                                volumeID:
                                  type: string
                              type: object
                            projected:
                              properties:
                                defaultMode:
                                  type: integer
                                sources:
                                  items:
                                    properties:
                                      clusterTrustBundle:
                                        properties:
                                          labelSelector:
                                            properties:
                                              matchExpressions:
                                                items:
                                                  properties:
                                                    key:
                                                      type: string
                                                    operator:
                                                      type: string
                                                    values:
                                                      items:
                                                        type: string
                                                      type: array
                                                  type: object
                                                type: array
                                              matchLabels:
                                                additionalProperties:
                                                  type: string
                                                type: object
                                            type: object
                                          name:
                                            type: string
                                          optional:
                                            type: boolean
                                          path:
                                            type: string
                                          signerName:
                                            type: string
                                        type: object
                                      configMap:
                                        properties:
                                          items:
                                            items:
                                              properties:
                                                key:
                                                  type: string
                                                mode:
                                                  type: integer
                                                path:
                                                  type: string
                                              type: object
                                            type: array
                                          name:
                                            type: string
                                          optional:
                                            type: boolean
                                        type: object
                                      downwardAPI:
                                        properties:
                                          items:
                                            items:
                                              properties:
                                                fieldRef:
                                                  properties:
                                                    apiVersion:
                                                      type: string
                                                    fieldPath:
                                                      type: string
                                                  type: object
                                                mode:
                                                  type: integer
                                                path:
                                                  type: string
                                                resourceFieldRef:
                                                  properties:
                                                    containerName:
                                                      type: string
                                                    divisor:
                                                      anyOf:
                                                      - type: integer
                                                      - type: string
                                                      pattern: ^[+-]?([0-9]+(\.[0-9]*)?|\.[0-9]+)([KMGTPE]i|[numkMGTPE]|[eE][+-]?[0-9]+)?$
                                                      x-kubernetes-int-or-string: true
                                                    resource:
                                                      type: string
                                                  type: object
                                              type: object
                                            type: array
                                        type: object
                                      podCertificate:
                                        properties:
                                          certificateChainPath:
                                            type: string
                                          credentialBundlePath:
                                            type: string
                                          keyPath:
                                            type: string
                                          keyType:
                                            type: string
                                          maxExpirationSeconds:
                                            type: integer
                                          signerName:
                                            type: string
                                        type: object
                                      secret:
                                        properties:
                                          items:
                                            items:
                                              properties:
                                                key:
                                                  type: string
                                                mode:
                                                  type: integer
                                                path:
                                                  type: string
                                              type: object
                                            type: array
                                          name:
                                            type: string
                                          optional:
                                            type: boolean
                                        type: object
                                      serviceAccountToken:
                                        properties:
                                          audience:
                                            type: string
                                          expirationSeconds:
                                            type: integer
                                          path:
                                            type: string
                                        type: object
                                    type: object
                                  type: array
                              type: object
                            quobyte:
                              properties:
                                group:
                                  type: string
                                readOnly:
                                  type: boolean
                                registry:
                                  type: string
                                tenant:
                                  type: string
                                user:
                                  type: string
                                volume:
                                  type: string
                              type: object
                            rbd:
                              properties:
                                fsType:
                                  type: string
                                image:
                                  type: string
                                keyring:
                                  type: string
                                monitors:
                                  items:
                                    type: string
                                  type: array
                                pool:
                                  type: string
                                readOnly:
                                  type: boolean
                                secretRef:
                                  properties:
                                    name:
                                      type: string
                                  type: object
                                user:
                                  type: string
                              type: object
                            scaleIO:
                              properties:
                                fsType:
                                  type: string
                                gateway:
                                  type: string
                                protectionDomain:
                                  type: string
                                readOnly:
                                  type: boolean
                                secretRef:
                                  properties:
                                    name:
                                      type: string
                                  type: object
                                sslEnabled:
                                  type: boolean
                                storageMode:
                                  type: string
                                storagePool:
                                  type: string
                                system:
                                  type: string
                                volumeName:
                                  type: string
                              type: object
                            secret:
                              properties:
                                defaultMode:
                                  type: integer
                                items:
                                  items:
                                    properties:
                                      key:
                                        type: string
                                      mode:
                                        type: integer
                                      path:
                                        type: string
                                    type: object
                                  type: array
                                optional:
                                  type: boolean
                                secretName:
                                  type: string
                              type: object
                            storageos:
                              properties:
                                fsType:
                                  type: string
                                readOnly:
                                  type: boolean
                                secretRef:
                                  properties:
                                    name:
                                      type: string
                                  type: object
                                volumeName:
                                  type: string
                                volumeNamespace:
                                  type: string
                              type: object
                            vsphereVolume:
                              properties:
                                fsType:
                                  type: string
                                storagePolicyID:
                                  type: string
                                storagePolicyName:
                                  type: string
                                volumePath:
                                  type: string
                              type: object
                          type: object
                        type: array
                    type: object
                type: object
              proxy:
                description: Runs proxies behind the Service NAME-proxy, which spread
                  reads and hide failovers.
                properties:
                  cacheSize:
                    anyOf:
                    - type: integer
                    - type: string
                    default: 64Mi
                    description: The memory in which each keeps the hottest replies,
                      up to 16Gi; 0 for none. It takes no more than a fifth of the
                      memory limit.
                    x-kubernetes-int-or-string: true
                    x-kubernetes-validations:
                    - message: must be an amount from 0 to 16Gi
                      rule: 'type(self) == int ? self >= 0 && self <= 17179869184
                        : isQuantity(self) && !quantity(self).isLessThan(quantity(''0''))
                        && !quantity(self).isGreaterThan(quantity(''16Gi''))'
                  consistency:
                    default: Strong
                    description: 'Strong: a read sees every write that was acknowledged
                      before it began. ReadYourWrites: a connection sees its own writes.
                      Master: every read goes to the master. Eventual: any member
                      within the lag limit may answer.'
                    enum:
                    - Eventual
                    - Master
                    - ReadYourWrites
                    - Strong
                    type: string
                  replicas:
                    default: 2
                    description: How many to run.
                    maximum: 64
                    minimum: 0
                    type: integer
                  resources:
                    description: CPU and memory of each. The default memory limit
                      is 384Mi, or six times cacheSize if that is more.
                    properties:
                      limits:
                        description: The most that the container may use.
                        properties:
                          cpu:
                            description: Cores, such as 2, 0.5 or 500m.
                            maxItems: 0
                            maxProperties: 0
                            minItems: 1
                            minProperties: 1
                            not:
                              enum:
                              - true
                              - false
                            pattern: ^[+-]?([0-9]+(\.[0-9]*)?|\.[0-9]+)([KMGTPE]i|[numkMGTPE]|[eE][+-]?[0-9]+)?$
                            x-kubernetes-preserve-unknown-fields: true
                          ephemeral-storage:
                            anyOf:
                            - type: integer
                            - type: string
                            description: Room on the node's disk, such as 4Gi. Changing
                              it replaces the pods.
                            x-kubernetes-int-or-string: true
                            x-kubernetes-validations:
                            - message: must be an amount above zero, such as 4Gi
                              rule: 'type(self) == int ? self > 0 : isQuantity(self)
                                && quantity(self).isGreaterThan(quantity(''0''))'
                          memory:
                            anyOf:
                            - type: integer
                            - type: string
                            description: Memory, such as 2Gi. At least 32Mi.
                            x-kubernetes-int-or-string: true
                            x-kubernetes-validations:
                            - message: must be an amount of at least 32Mi, such as
                                512Mi or 2Gi
                              rule: 'type(self) == int ? self >= 33554432 : isQuantity(self)
                                && !quantity(self).isLessThan(quantity(''32Mi''))'
                        type: object
                      requests:
                        description: What the scheduler sets aside. Memory defaults
                          to the limit.
                        properties:
                          cpu:
                            description: Cores, such as 2, 0.5 or 500m.
                            maxItems: 0
                            maxProperties: 0
                            minItems: 1
                            minProperties: 1
                            not:
                              enum:
                              - true
                              - false
                            pattern: ^[+-]?([0-9]+(\.[0-9]*)?|\.[0-9]+)([KMGTPE]i|[numkMGTPE]|[eE][+-]?[0-9]+)?$
                            x-kubernetes-preserve-unknown-fields: true
                          ephemeral-storage:
                            anyOf:
                            - type: integer
                            - type: string
                            description: Room on the node's disk, such as 4Gi. Changing
                              it replaces the pods.
                            x-kubernetes-int-or-string: true
                            x-kubernetes-validations:
                            - message: must be an amount above zero, such as 4Gi
                              rule: 'type(self) == int ? self > 0 : isQuantity(self)
                                && quantity(self).isGreaterThan(quantity(''0''))'
                          memory:
                            anyOf:
                            - type: integer
                            - type: string
                            description: Memory, such as 2Gi. At least 32Mi.
                            x-kubernetes-int-or-string: true
                            x-kubernetes-validations:
                            - message: must be an amount of at least 32Mi, such as
                                512Mi or 2Gi
                              rule: 'type(self) == int ? self >= 33554432 : isQuantity(self)
                                && !quantity(self).isLessThan(quantity(''32Mi''))'
                        type: object
                    type: object
                    x-kubernetes-validations:
                    - message: requests.memory must not be more than limits.memory
                      rule: '!has(self.requests) || !has(self.limits) || !has(self.requests.memory)
                        || !has(self.limits.memory) || !quantity(string(self.requests.memory)).isGreaterThan(quantity(string(self.limits.memory)))'
                  sentinelMasterName:
                    description: The master's name in the settings of apps that look
                      for a Sentinel, if it is neither mymaster nor the group's name.
                      It also opens port 26379 of a Service that is not ClusterIP.
                    pattern: ^[!-~]{1,128}$
                    type: string
                  threads:
                    default: 1
                    description: The event loops of each. One uses up to one core.
                    maximum: 256
                    minimum: 1
                    type: integer
                type: object
              rehashGuard:
                default: {}
                description: What is done about a hash table that will double near
                  maxmemory.
                properties:
                  mode:
                    default: Auto
                    description: Warn forecasts the doubling, and reports it in the
                      RehashRisk condition. Auto also raises maxmemory on every member
                      just before, within the memory limit, and gives back what it
                      can afterwards. Leaving Auto ends a raise at once. Disabled
                      does neither.
                    enum:
                    - Auto
                    - Disabled
                    - Warn
                    type: string
                type: object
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
                  memory request, or 1Gi. Pods are resized in place where Kubernetes
                  can, and otherwise replaced.
                properties:
                  limits:
                    description: The most that the container may use.
                    properties:
                      cpu:
                        description: Cores, such as 2, 0.5 or 500m.
                        maxItems: 0
                        maxProperties: 0
                        minItems: 1
                        minProperties: 1
                        not:
                          enum:
                          - true
                          - false
                        pattern: ^[+-]?([0-9]+(\.[0-9]*)?|\.[0-9]+)([KMGTPE]i|[numkMGTPE]|[eE][+-]?[0-9]+)?$
                        x-kubernetes-preserve-unknown-fields: true
                      ephemeral-storage:
                        anyOf:
                        - type: integer
                        - type: string
                        description: Room on the node's disk, such as 4Gi. Changing
                          it replaces the pods.
                        x-kubernetes-int-or-string: true
                        x-kubernetes-validations:
                        - message: must be an amount above zero, such as 4Gi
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
                        description: Cores, such as 2, 0.5 or 500m.
                        maxItems: 0
                        maxProperties: 0
                        minItems: 1
                        minProperties: 1
                        not:
                          enum:
                          - true
                          - false
                        pattern: ^[+-]?([0-9]+(\.[0-9]*)?|\.[0-9]+)([KMGTPE]i|[numkMGTPE]|[eE][+-]?[0-9]+)?$
                        x-kubernetes-preserve-unknown-fields: true
                      ephemeral-storage:
                        anyOf:
                        - type: integer
                        - type: string
                        description: Room on the node's disk, such as 4Gi. Changing
                          it replaces the pods.
                        x-kubernetes-int-or-string: true
                        x-kubernetes-validations:
                        - message: must be an amount above zero, such as 4Gi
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
              restore:
                description: A backup that a new group starts from. Ignored once the
                  group has had a master.
                properties:
                  backupName:
                    description: A RedisClusterPlusBackup in this namespace.
                    maxLength: 253
                    type: string
                    x-kubernetes-validations:
                    - message: must be the name of a RedisClusterPlusBackup
                      rule: self.matches('^[a-z0-9]([-a-z0-9]*[a-z0-9])?([.][a-z0-9]([-a-z0-9]*[a-z0-9])?)*$')
                  location:
                    description: The folder that holds a backup's manifest.json, as
                      its status.location gives it. It may have been written in another
                      cluster.
                    properties:
                      path:
                        description: The folder in the bucket or on the volume, such
                          as backups/redis.
                        maxLength: 700
                        type: string
                        x-kubernetes-validations:
                        - message: may have only letters, digits and _ . = / -, and
                            no folder called . or ..
                          rule: self.matches('^[A-Za-z0-9_.=/-]*$') && !self.matches('(^|/)[.][.]?(/|$)')
                      s3:
                        description: A bucket of S3, or of a store that speaks its
                          protocol.
                        properties:
                          bucket:
                            description: The name of a bucket that exists.
                            maxLength: 255
                            type: string
                            x-kubernetes-validations:
                            - message: must be a bucket's name alone, without s3://
                                or a folder; the folder goes in path
                              rule: self.matches('^[A-Za-z0-9][A-Za-z0-9_.-]+[A-Za-z0-9]$')
                          endpoint:
                            description: The store's URL, such as https://minio.example.com:9000.
                              Leave it out for AWS.
                            maxLength: 512
                            type: string
                            x-kubernetes-validations:
                            - message: must be a URL such as https://minio.example.com:9000,
                                with no login in it
                              rule: self.matches('^https?://([A-Za-z0-9.-]+|[[][0-9A-Fa-f:]+[]])(:[0-9]{1,5})?(/[A-Za-z0-9_./-]*)?$')
                          pathStyle:
                            description: Names the bucket in the URL's path, not in
                              its host. Without this field, that is done when there
                              is an endpoint.
                            type: boolean
                          region:
                            description: The bucket's region. Without one, us-east-1.
                            maxLength: 63
                            type: string
                            x-kubernetes-validations:
                            - message: must be a region such as eu-west-1
                              rule: self.matches('^[A-Za-z0-9][A-Za-z0-9-]*$')
                          secretName:
                            description: A Secret in this namespace with the keys
                              AWS_ACCESS_KEY_ID and AWS_SECRET_ACCESS_KEY. It may
                              also have AWS_SESSION_TOKEN, and the endpoint's CA as
                              ca.crt.
                            maxLength: 253
                            type: string
                            x-kubernetes-validations:
                            - message: must be the name of a Secret
                              rule: self.matches('^[a-z0-9]([-a-z0-9]*[a-z0-9])?([.][a-z0-9]([-a-z0-9]*[a-z0-9])?)*$')
                          serviceAccountName:
                            description: A ServiceAccount whose cloud identity logs
                              in, in place of the Secret's keys. It must have the
                              label redisclusterplus.io/allow-use=true.
                            maxLength: 253
                            type: string
                            x-kubernetes-validations:
                            - message: must be the name of a ServiceAccount
                              rule: self.matches('^[a-z0-9]([-a-z0-9]*[a-z0-9])?([.][a-z0-9]([-a-z0-9]*[a-z0-9])?)*$')
                        required:
                        - bucket
                        type: object
                        x-kubernetes-validations:
                        - message: needs secretName or serviceAccountName
                          rule: has(self.secretName) || has(self.serviceAccountName)
                      volume:
                        description: A PersistentVolumeClaim.
                        properties:
                          claimName:
                            description: A PersistentVolumeClaim in this namespace,
                              which group 999 can write to.
                            maxLength: 253
                            type: string
                            x-kubernetes-validations:
                            - message: must be the name of a PersistentVolumeClaim
                              rule: self.matches('^[a-z0-9]([-a-z0-9]*[a-z0-9])?([.][a-z0-9]([-a-z0-9]*[a-z0-9])?)*$')
                        required:
                        - claimName
                        type: object
                    type: object
                    x-kubernetes-validations:
                    - message: needs exactly one of s3 and volume
                      rule: has(self.s3) != has(self.volume)
                  resources:
                    description: CPU and memory of the Job that loads it. By default
                      it gets 256Mi, and a limit of one core if the group's Redis
                      has a CPU limit.
                    properties:
                      limits:
                        description: The most that the container may use.
                        properties:
                          cpu:
                            description: Cores, such as 2, 0.5 or 500m.
                            maxItems: 0
                            maxProperties: 0
                            minItems: 1
                            minProperties: 1
                            not:
                              enum:
                              - true
                              - false
                            pattern: ^[+-]?([0-9]+(\.[0-9]*)?|\.[0-9]+)([KMGTPE]i|[numkMGTPE]|[eE][+-]?[0-9]+)?$
                            x-kubernetes-preserve-unknown-fields: true
                          ephemeral-storage:
                            anyOf:
                            - type: integer
                            - type: string
                            description: Room on the node's disk, such as 4Gi. Changing
                              it replaces the pods.
                            x-kubernetes-int-or-string: true
                            x-kubernetes-validations:
                            - message: must be an amount above zero, such as 4Gi
                              rule: 'type(self) == int ? self > 0 : isQuantity(self)
                                && quantity(self).isGreaterThan(quantity(''0''))'
                          memory:
                            anyOf:
                            - type: integer
                            - type: string
                            description: Memory, such as 2Gi. At least 32Mi.
                            x-kubernetes-int-or-string: true
                            x-kubernetes-validations:
                            - message: must be an amount of at least 32Mi, such as
                                512Mi or 2Gi
                              rule: 'type(self) == int ? self >= 33554432 : isQuantity(self)
                                && !quantity(self).isLessThan(quantity(''32Mi''))'
                        type: object
                      requests:
                        description: What the scheduler sets aside. Memory defaults
                          to the limit.
                        properties:
                          cpu:
                            description: Cores, such as 2, 0.5 or 500m.
                            maxItems: 0
                            maxProperties: 0
                            minItems: 1
                            minProperties: 1
                            not:
                              enum:
                              - true
                              - false
                            pattern: ^[+-]?([0-9]+(\.[0-9]*)?|\.[0-9]+)([KMGTPE]i|[numkMGTPE]|[eE][+-]?[0-9]+)?$
                            x-kubernetes-preserve-unknown-fields: true
                          ephemeral-storage:
                            anyOf:
                            - type: integer
                            - type: string
                            description: Room on the node's disk, such as 4Gi. Changing
                              it replaces the pods.
                            x-kubernetes-int-or-string: true
                            x-kubernetes-validations:
                            - message: must be an amount above zero, such as 4Gi
                              rule: 'type(self) == int ? self > 0 : isQuantity(self)
                                && quantity(self).isGreaterThan(quantity(''0''))'
                          memory:
                            anyOf:
                            - type: integer
                            - type: string
                            description: Memory, such as 2Gi. At least 32Mi.
                            x-kubernetes-int-or-string: true
                            x-kubernetes-validations:
                            - message: must be an amount of at least 32Mi, such as
                                512Mi or 2Gi
                              rule: 'type(self) == int ? self >= 33554432 : isQuantity(self)
                                && !quantity(self).isLessThan(quantity(''32Mi''))'
                        type: object
                    type: object
                    x-kubernetes-validations:
                    - message: requests.memory must not be more than limits.memory
                      rule: '!has(self.requests) || !has(self.limits) || !has(self.requests.memory)
                        || !has(self.limits.memory) || !quantity(string(self.requests.memory)).isGreaterThan(quantity(string(self.limits.memory)))'
                type: object
                x-kubernetes-validations:
                - message: needs exactly one of backupName and location
                  rule: has(self.backupName) != has(self.location)
              service:
                description: The type and annotations of all the clients' Services.
                properties:
                  annotations:
                    additionalProperties:
                      type: string
                    description: Annotations, such as those of a cloud's load balancer.
                    type: object
                  loadBalancerSourceRanges:
                    description: The address ranges that a load balancer admits. Without
                      spec.tls, a new one needs them.
                    items:
                      type: string
                    type: array
                  type:
                    default: ClusterIP
                    description: ClusterIP, NodePort or LoadBalancer.
                    enum:
                    - ClusterIP
                    - LoadBalancer
                    - NodePort
                    type: string
                type: object
              services:
                description: Settings for each Service, which replace those of spec.service.
                properties:
                  master:
                    description: NAME-master, which leads to the master.
                    properties:
                      annotations:
                        additionalProperties:
                          type: string
                        description: Replaces spec.service.annotations.
                        type: object
                      enabled:
                        description: With false, the Service is not made. The default
                          is true.
                        type: boolean
                      loadBalancerSourceRanges:
                        description: Replaces spec.service.loadBalancerSourceRanges.
                        items:
                          type: string
                        type: array
                      nodePort:
                        description: The port on each node that leads to 6379. By
                          default Kubernetes chooses one.
                        maximum: 65535
                        minimum: 1
                        type: integer
                      type:
                        description: Replaces spec.service.type.
                        enum:
                        - ClusterIP
                        - LoadBalancer
                        - NodePort
                        type: string
                    type: object
                    x-kubernetes-validations:
                    - fieldPath: .nodePort
                      message: needs type NodePort or LoadBalancer
                      rule: '!has(self.nodePort) || (has(self.type) && self.type !=
                        ''ClusterIP'')'
                  proxy:
                    description: NAME-proxy, which exists only with spec.proxy.
                    properties:
                      annotations:
                        additionalProperties:
                          type: string
                        description: Replaces spec.service.annotations.
                        type: object
                      enabled:
                        description: With false, the Service is not made. The default
                          is true.
                        type: boolean
                      loadBalancerSourceRanges:
                        description: Replaces spec.service.loadBalancerSourceRanges.
                        items:
                          type: string
                        type: array
                      nodePort:
                        description: The port on each node that leads to 6379. By
                          default Kubernetes chooses one.
                        maximum: 65535
                        minimum: 1
                        type: integer
                      type:
                        description: Replaces spec.service.type.
                        enum:
                        - ClusterIP
                        - LoadBalancer
                        - NodePort
                        type: string
                    type: object
                    x-kubernetes-validations:
                    - fieldPath: .nodePort
                      message: needs type NodePort or LoadBalancer
                      rule: '!has(self.nodePort) || (has(self.type) && self.type !=
                        ''ClusterIP'')'
                  read:
                    description: NAME-read, which leads to every ready member.
                    properties:
                      annotations:
                        additionalProperties:
                          type: string
                        description: Replaces spec.service.annotations.
                        type: object
                      enabled:
                        description: With false, the Service is not made. The default
                          is true.
                        type: boolean
                      loadBalancerSourceRanges:
                        description: Replaces spec.service.loadBalancerSourceRanges.
                        items:
                          type: string
                        type: array
                      nodePort:
                        description: The port on each node that leads to 6379. By
                          default Kubernetes chooses one.
                        maximum: 65535
                        minimum: 1
                        type: integer
                      type:
                        description: Replaces spec.service.type.
                        enum:
                        - ClusterIP
                        - LoadBalancer
                        - NodePort
                        type: string
                    type: object
                    x-kubernetes-validations:
                    - fieldPath: .nodePort
                      message: needs type NodePort or LoadBalancer
                      rule: '!has(self.nodePort) || (has(self.type) && self.type !=
                        ''ClusterIP'')'
                  replicas:
                    description: NAME-replicas, which leads to the ready replicas.
                    properties:
                      annotations:
                        additionalProperties:
                          type: string
                        description: Replaces spec.service.annotations.
                        type: object
                      enabled:
                        description: With false, the Service is not made. The default
                          is true.
                        type: boolean
                      loadBalancerSourceRanges:
                        description: Replaces spec.service.loadBalancerSourceRanges.
                        items:
                          type: string
                        type: array
                      nodePort:
                        description: The port on each node that leads to 6379. By
                          default Kubernetes chooses one.
                        maximum: 65535
                        minimum: 1
                        type: integer
                      type:
                        description: Replaces spec.service.type.
                        enum:
                        - ClusterIP
                        - LoadBalancer
                        - NodePort
                        type: string
                    type: object
                    x-kubernetes-validations:
                    - fieldPath: .nodePort
                      message: needs type NodePort or LoadBalancer
                      rule: '!has(self.nodePort) || (has(self.type) && self.type !=
                        ''ClusterIP'')'
                type: object
              shards:
                description: Above 1, the group is a Redis Cluster of this many shards,
                  each a master with its replicas. Changing it moves slots online.
                  The default is 1.
                maximum: 64
                minimum: 1
                type: integer
              storage:
                description: Each member's volume, on which the data outlives every
                  pod. By default there is one, with an AOF.
                properties:
                  deleteWithResource:
                    default: false
                    description: Deletes the volumes with the resource. Otherwise
                      a new resource of this name starts from them.
                    type: boolean
                  enabled:
                    default: true
                    description: With false, the data is in memory only, and is lost
                      if every pod stops at once. Volumes can be turned on in a running
                      group, and cannot be turned off once one is bound.
                    type: boolean
                  mode:
                    default: AOF
                    description: AOF logs every write. RDB saves a snapshot now and
                      then. Changing it replaces the pods one at a time.
                    enum:
                    - AOF
                    - RDB
                    type: string
                  size:
                    anyOf:
                    - type: integer
                    - type: string
                    description: The size of each volume, such as 10Gi. It can grow.
                      The default is three times the memory limit, in whole Gi, and
                      grows with that limit.
                    x-kubernetes-int-or-string: true
                    x-kubernetes-validations:
                    - message: must be an amount of at least 16Mi, such as 10Gi
                      rule: 'type(self) == int ? self >= 16777216 : isQuantity(self)
                        && !quantity(self).isLessThan(quantity(''16Mi''))'
                    - message: a volume cannot shrink
                      rule: '!quantity(string(self)).isLessThan(quantity(string(oldSelf)))'
                  storageClassName:
                    description: The StorageClass. The default is the cluster's. It
                      cannot change once a volume is bound.
                    maxLength: 253
                    type: string
                type: object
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
                          as root with IPC_LOCK as its only capability, and with shards
                          or volumes DAC_OVERRIDE too. The namespace must allow privileged
                          pods. Without it, the table is cut to fit the container
                          runtime's limit, which is usually 8Mi.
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
                    description: Auto uses RDMA where it works. Elsewhere it uses
                      TCP, or lets a lone joiner on a fast link sync directly, and
                      says why in the RdmaActive condition. RDMA never falls back.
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
              tls:
                description: Encrypts clients' connections, replication, fills and
                  the sidecar's ports. Set it when the group is created.
                properties:
                  backupSecretName:
                    description: A Secret with the tls.crt and tls.key that backups
                      connect with, if clientCertificates is Required. They never
                      get the group's own key.
                    maxLength: 253
                    type: string
                    x-kubernetes-validations:
                    - message: must be the name of a Secret
                      rule: self.matches('^[a-z0-9]([-a-z0-9]*[a-z0-9])?([.][a-z0-9]([-a-z0-9]*[a-z0-9])?)*$')
                  clientCertificates:
                    description: Whether clients show a certificate from ca.crt, beside
                      their password. The default is None. Otherwise tls.crt must
                      allow client authentication too.
                    enum:
                    - None
                    - Optional
                    - Required
                    type: string
                  secretName:
                    description: A Secret with tls.crt, tls.key and ca.crt, as cert-manager
                      writes it. A new certificate is taken up without a restart.
                    maxLength: 253
                    type: string
                    x-kubernetes-validations:
                    - message: must be the name of a Secret
                      rule: self.matches('^[a-z0-9]([-a-z0-9]*[a-z0-9])?([.][a-z0-9]([-a-z0-9]*[a-z0-9])?)*$')
                required:
                - secretName
                type: object
            type: object
            x-kubernetes-validations:
            - fieldPath: .minReplicas
              message: must not be more than replicas, or the master would never take
                a write
              rule: '!has(self.minReplicas) || !has(self.replicas) || self.minReplicas
                <= self.replicas'
            - fieldPath: .tls
              message: whether there is TLS cannot be changed in place. Make a new
                group with spec.importFrom or spec.restore, and move the clients
              rule: has(self.tls) == has(oldSelf.tls)
            - fieldPath: .importFrom
              message: can be set only on a new group, because it replaces the data
              rule: '!has(self.importFrom) || has(oldSelf.importFrom)'
            - fieldPath: .importFrom
              message: cannot be set together with restore
              rule: '!has(self.importFrom) || !has(self.restore)'
            - fieldPath: .shards
              message: a group cannot change between one shard and several in place.
                To shard it, take a RedisClusterPlusBackup and make a new group with
                spec.shards and spec.restore. The other way, copy the keys with a
                client
              rule: (has(self.shards) && self.shards > 1) == (has(oldSelf.shards)
                && oldSelf.shards > 1)
            - fieldPath: .importFrom
              message: needs a group with one shard. Import into one, back it up,
                and restore that with shards
              rule: '!has(self.importFrom) || !has(self.shards) || self.shards ==
                1'
            - fieldPath: .hibernate
              message: needs spec.storage.enabled, because a group without volumes
                would lose its data
              rule: '!has(self.hibernate) || !self.hibernate || !has(self.storage)
                || self.storage.enabled'
          status:
            description: What the group is, as the operator last saw it.
            properties:
              adoptedFrom:
                description: The earlier resource whose objects this one has adopted,
                  after a restore or a deletion that left them behind.
                properties:
                  createdAt:
                    description: When it was created, in seconds since 1970.
                    type: integer
                  uid:
                    description: Its uid, which the group keeps in its labels and
                      logins.
                    type: string
                type: object
              conditions:
                description: Ready, MasterAvailable, ReplicasSynced, RdmaActive, ConfigApplied,
                  RehashRisk, DataPreserved, SingleWriter, AcceptingClients, ImportSynced,
                  SlotsBalanced and Hibernated.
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
              importLagBytes:
                description: During an import, how many bytes of the outside Redis's
                  writes the group lacks.
                type: integer
              intent:
                description: The operator's decision on who may write, saved before
                  any Redis is told.
                properties:
                  calledOffAt:
                    description: When a handover was last called off. The next one
                      waits a little.
                    type: string
                  cause:
                    description: The reason in words, for people.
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
                      following:
                        description: It follows the Redis of spec.importFrom, and
                          takes no writes.
                        type: boolean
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
                  reason:
                    description: 'Why the master last changed, or is changing: NewGroup,
                      Failover, Switchover, CalledOff, CutOver, Hibernation, IntentLost
                      or None.'
                    enum:
                    - CalledOff
                    - CutOver
                    - Failover
                    - Hibernation
                    - IntentLost
                    - NewGroup
                    - None
                    - Switchover
                    type: string
                  requested:
                    description: The pod that a user asked to be master, once the
                      request has been taken up.
                    type: string
                  sharding:
                    description: In a sharded group, where the slots are to be. Redis
                      chooses the masters there.
                    properties:
                      plan:
                        description: The moves, saved before the first begins.
                        items:
                          properties:
                            from:
                              description: The shard that gives them.
                              type: integer
                            slots:
                              description: The slots, as 0-99,200.
                              type: string
                            to:
                              description: The shard that gets them.
                              type: integer
                          type: object
                        type: array
                      refusal:
                        description: Why the last change of spec.shards was not begun.
                        properties:
                          shards:
                            description: The number of shards that was asked for.
                            type: integer
                          why:
                            description: What would not fit where.
                            type: string
                        type: object
                      shards:
                        description: How many shards hold slots once the plan is carried
                          out.
                        type: integer
                    type: object
                  since:
                    description: When this epoch began.
                    type: string
                  timeouts:
                    description: The failover timeout that the master's write lease
                      is renewed with. Absent while that is 1.
                    properties:
                      longestSeconds:
                        description: The longest timeout of any write lease that may
                          still run. It follows a lowered one later.
                        type: integer
                      seconds:
                        description: The timeout that voters are told in this epoch.
                        type: integer
                    type: object
                  vacant:
                    description: Nobody may write until a successor has been chosen.
                    type: boolean
                  voters:
                    description: The replicas that renew the master's write lease.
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
                description: The pod that takes writes. Absent while none does, and
                  in a sharded group.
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
                    shard:
                      description: Its shard, in a sharded group.
                      type: integer
                    transport:
                      description: 'How it was filled: RDMA, TCP or Direct. Absent
                        if it never was.'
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
              rehash:
                description: The next doubling of a hash table, and what the rehash
                  guard does about it.
                properties:
                  atRisk:
                    description: A doubling will evict keys in bulk or refuse writes,
                      unless somebody acts.
                    type: boolean
                  message:
                    description: What will happen, and the action advised.
                    type: string
                  next:
                    description: The doubling that matters most. Absent while there
                      are no keys.
                    properties:
                      atKeys:
                        description: The number of keys at which it doubles.
                        type: integer
                      bytes:
                        description: The memory that it then allocates at once.
                        type: integer
                      database:
                        description: The database's number.
                        type: integer
                      earliest:
                        description: When the upper end of the forecast's 95% interval
                          reaches atKeys.
                        type: string
                      engine:
                        description: That pod's engine, version and mode.
                        type: string
                      keys:
                        description: How many keys the table had when this was written.
                        type: integer
                      likeliest:
                        description: When the forecast reaches atKeys. Absent if it
                          does not.
                        type: string
                      member:
                        description: The pod that it is about.
                        type: string
                      missingBytes:
                        description: By how many bytes the memory limit is too low
                          for that.
                        type: integer
                      model:
                        description: The model behind these times.
                        type: string
                      neededMaxmemory:
                        description: The maxmemory that makes a harmful doubling harmless.
                        type: integer
                      table:
                        description: keys, or expires for the table of the keys that
                          have a TTL.
                        type: string
                    type: object
                  raises:
                    description: 'The maxmemory that Auto has put in force: one at
                      most, or one for each shard. It is saved before any Redis is
                      told.'
                    items:
                      properties:
                        configured:
                          description: The setting that it stands in for. It does
                            not apply to a pod with another.
                          type: string
                        from:
                          description: maxmemory before it, in bytes.
                          type: integer
                        shard:
                          description: The shard whose members have it, in a sharded
                            group.
                          type: integer
                        tableBytes:
                          description: The memory of all hash tables before it.
                          type: integer
                        to:
                          description: maxmemory now, in bytes.
                          type: integer
                      type: object
                    type: array
                  reason:
                    description: The verdict in one word, as in the RehashRisk condition.
                    type: string
                type: object
              replicas:
                description: How many pods there are beside the master; with shards,
                  the fewest of any.
                type: integer
              selector:
                description: The label selector of the replicas, for the scale subresource.
                type: string
              shards:
                description: Every shard of a sharded group.
                items:
                  properties:
                    index:
                      description: Its number, from 0.
                      type: integer
                    master:
                      description: The pod that takes its writes. Absent while none
                        does.
                      type: string
                    slots:
                      description: How many of the 16384 slots its master has.
                      type: integer
                  type: object
                type: array
              transport:
                description: 'How the replicas were really filled: RDMA, TCP, Direct
                  if all were, or Mixed if only some by RDMA. Absent before the first.'
                type: string
              volumesBound:
                description: Whether any member's claim has its volume. From then
                  on, volumes cannot be turned off.
                type: boolean
            type: object
        type: object
        x-kubernetes-validations:
        - message: metadata.name must start with a letter and have at most 52 lower-case
            letters, digits and hyphens, because Services and pods are named after
            it
          rule: self.metadata.name.matches('^[a-z]([-a-z0-9]{0,50}[a-z0-9])?$')
        - message: metadata.name of a sharded group may have at most 48 characters
          rule: '!has(self.spec) || !has(self.spec.shards) || self.spec.shards ==
            1 || size(self.metadata.name) <= 48'
        - fieldPath: .spec.storage.enabled
          message: once a volume is bound, it cannot be changed in place. Make a new
            group with spec.importFrom or spec.restore, and move the clients
          rule: '!oldSelf.?status.?volumesBound.orValue(false) || self.spec.?storage.?enabled.orValue(true)
            || !oldSelf.spec.?storage.?enabled.orValue(true)'
        - fieldPath: .spec.storage.storageClassName
          message: once a volume is bound, it cannot be changed in place. Make a new
            group with spec.importFrom or spec.restore, and move the clients
          rule: '!oldSelf.?status.?volumesBound.orValue(false) || (self.spec.?storage.?storageClassName.hasValue()
            ? self.spec.storage.storageClassName : '''') == (oldSelf.spec.?storage.?storageClassName.hasValue()
            ? oldSelf.spec.storage.storageClassName : '''')'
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
  name: rcp-operator-rcp-system-backup
  labels:
    app.kubernetes.io/name: rcp-operator
    app.kubernetes.io/instance: "rcp"
    app.kubernetes.io/version: "0.3.0"
rules:
  - apiGroups: [redisclusterplus.io]
    resources: [redisclusterplusbackups]
    verbs: [get, list, watch, create, patch, delete]
  - apiGroups: [redisclusterplus.io]
    resources: [redisclusterplusbackupschedules]
    verbs: [list, watch]
  - apiGroups: [redisclusterplus.io]
    resources: [redisclusterplusbackups/status, redisclusterplusbackupschedules/status]
    verbs: [update]
  - apiGroups: [batch]
    resources: [jobs]
    verbs: [list, create, delete]
---
apiVersion: rbac.authorization.k8s.io/v1
kind: ClusterRole
metadata:
  name: redisclusterplus-admin
  labels:
    app.kubernetes.io/name: rcp-operator
    app.kubernetes.io/instance: "rcp"
    app.kubernetes.io/version: "0.3.0"
    rbac.authorization.k8s.io/aggregate-to-admin: "true"
rules:
  - apiGroups: [redisclusterplus.io]
    resources: [redisclusterpluses, redisclusterplusbackups, redisclusterplusbackupschedules]
    verbs: ["get","list","watch","create","update","patch","delete","deletecollection"]
  - apiGroups: [redisclusterplus.io]
    resources: [redisclusterpluses/scale]
    verbs: [get, update, patch]
  - apiGroups: [redisclusterplus.io]
    resources: [redisclusterpluses/status, redisclusterplusbackups/status, redisclusterplusbackupschedules/status]
    verbs: [get]
---
apiVersion: rbac.authorization.k8s.io/v1
kind: ClusterRole
metadata:
  name: redisclusterplus-edit
  labels:
    app.kubernetes.io/name: rcp-operator
    app.kubernetes.io/instance: "rcp"
    app.kubernetes.io/version: "0.3.0"
    rbac.authorization.k8s.io/aggregate-to-edit: "true"
rules:
  - apiGroups: [redisclusterplus.io]
    resources: [redisclusterpluses, redisclusterplusbackups, redisclusterplusbackupschedules]
    verbs: ["get","list","watch","create","update","patch","delete"]
  - apiGroups: [redisclusterplus.io]
    resources: [redisclusterpluses/scale]
    verbs: [get, update, patch]
  - apiGroups: [redisclusterplus.io]
    resources: [redisclusterpluses/status, redisclusterplusbackups/status, redisclusterplusbackupschedules/status]
    verbs: [get]
---
apiVersion: rbac.authorization.k8s.io/v1
kind: ClusterRole
metadata:
  name: redisclusterplus-view
  labels:
    app.kubernetes.io/name: rcp-operator
    app.kubernetes.io/instance: "rcp"
    app.kubernetes.io/version: "0.3.0"
    rbac.authorization.k8s.io/aggregate-to-view: "true"
rules:
  - apiGroups: [redisclusterplus.io]
    resources: [redisclusterpluses, redisclusterplusbackups, redisclusterplusbackupschedules]
    verbs: ["get","list","watch"]
  - apiGroups: [redisclusterplus.io]
    resources: [redisclusterpluses/scale]
    verbs: [get]
  - apiGroups: [redisclusterplus.io]
    resources: [redisclusterpluses/status, redisclusterplusbackups/status, redisclusterplusbackupschedules/status]
    verbs: [get]

---
apiVersion: rbac.authorization.k8s.io/v1
kind: ClusterRole
metadata:
  name: rcp-operator-rcp-system
  labels:
    app.kubernetes.io/name: rcp-operator
    app.kubernetes.io/instance: "rcp"
    app.kubernetes.io/version: "0.3.0"
rules:
  - apiGroups: [redisclusterplus.io]
    resources: [redisclusterpluses]
    verbs: [get, list, watch, patch]
  - apiGroups: [redisclusterplus.io]
    resources: [redisclusterpluses/status]
    verbs: [patch]
  - apiGroups: [""]
    resources: [namespaces]
    verbs: [get]
  - apiGroups: [""]
    resources: [pods]
    verbs: [list, watch, create, patch, delete]
  - apiGroups: [""]
    resources: [pods/resize]
    verbs: [patch]
  - apiGroups: [""]
    resources: [secrets, configmaps]
    verbs: [get, list, watch, create, patch, delete]
  - apiGroups: [""]
    resources: [services]
    verbs: [get, list, watch, create, patch, delete]
  - apiGroups: [""]
    resources: [persistentvolumeclaims]
    verbs: [list, watch, create, patch, delete]
  - apiGroups: [""]
    resources: [serviceaccounts]
    verbs: [get, list, watch]
  - apiGroups: [""]
    resources: [events]
    verbs: [list, create]
  - apiGroups: [apps]
    resources: [statefulsets, deployments]
    verbs: [get, list, watch, create, patch, delete]
  - apiGroups: [networking.k8s.io]
    resources: [networkpolicies]
    verbs: [get, list, watch, create, patch, delete]
  - apiGroups: [policy]
    resources: [poddisruptionbudgets]
    verbs: [get, list, watch, create, patch, delete]
---
apiVersion: rbac.authorization.k8s.io/v1
kind: ClusterRoleBinding
metadata:
  name: rcp-operator-rcp-system-backup
  labels:
    app.kubernetes.io/name: rcp-operator
    app.kubernetes.io/instance: "rcp"
    app.kubernetes.io/version: "0.3.0"
roleRef: {apiGroup: rbac.authorization.k8s.io, kind: ClusterRole, name: rcp-operator-rcp-system-backup}
subjects:
  - kind: ServiceAccount
    name: rcp-operator
    namespace: "rcp-system"

---
apiVersion: rbac.authorization.k8s.io/v1
kind: ClusterRoleBinding
metadata:
  name: rcp-operator-rcp-system
  labels:
    app.kubernetes.io/name: rcp-operator
    app.kubernetes.io/instance: "rcp"
    app.kubernetes.io/version: "0.3.0"
roleRef: {apiGroup: rbac.authorization.k8s.io, kind: ClusterRole, name: rcp-operator-rcp-system}
subjects:
  - kind: ServiceAccount
    name: rcp-operator
    namespace: "rcp-system"

---
apiVersion: rbac.authorization.k8s.io/v1
kind: Role
metadata:
  name: rcp-operator-offers
  namespace: "rcp-system"
  labels:
    app.kubernetes.io/name: rcp-operator
    app.kubernetes.io/instance: "rcp"
    app.kubernetes.io/version: "0.3.0"
rules:
  - apiGroups: [""]
    resources: [serviceaccounts]
    resourceNames: [rcp-operator]
    verbs: [get, patch]
---
apiVersion: rbac.authorization.k8s.io/v1
kind: Role
metadata:
  name: rcp-operator-lease
  namespace: "rcp-system"
  labels:
    app.kubernetes.io/name: rcp-operator
    app.kubernetes.io/instance: "rcp"
    app.kubernetes.io/version: "0.3.0"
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
  name: rcp-operator-offers
  namespace: "rcp-system"
  labels:
    app.kubernetes.io/name: rcp-operator
    app.kubernetes.io/instance: "rcp"
    app.kubernetes.io/version: "0.3.0"
roleRef: {apiGroup: rbac.authorization.k8s.io, kind: Role, name: rcp-operator-offers}
subjects:
  - kind: ServiceAccount
    name: rcp-operator
    namespace: "rcp-system"

---
apiVersion: rbac.authorization.k8s.io/v1
kind: RoleBinding
metadata:
  name: rcp-operator-lease
  namespace: "rcp-system"
  labels:
    app.kubernetes.io/name: rcp-operator
    app.kubernetes.io/instance: "rcp"
    app.kubernetes.io/version: "0.3.0"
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
    app.kubernetes.io/version: "0.3.0"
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
        app.kubernetes.io/version: "0.3.0"
      annotations:
        cluster-autoscaler.kubernetes.io/safe-to-evict: "true"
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
          image: "redisclusterplus.io/rcp-operator:0.3.0"
          imagePullPolicy: IfNotPresent
          env:
            - name: RCP_REDIS_IMAGE
              value: "docker.io/library/redis:7.4"
            - name: RCP_SIDECAR_IMAGE
              value: "redisclusterplus.io/rcp-sync:0.3.0"
            - name: RCP_PROXY_IMAGE
              value: "redisclusterplus.io/rcp-proxy:0.3.0"
            - name: RCP_OPERATOR_IMAGE
              value: "redisclusterplus.io/rcp-operator:0.3.0"
            - name: RCP_PULL_POLICY
              value: IfNotPresent
            - name: RCP_LEASE
              value: rcp-operator
            - name: RCP_SERVICE_ACCOUNT
              value: rcp-operator
            - name: RCP_STRICT
              value: "false"
            - name: RCP_PROTECT_CLUSTER_BUS
              value: "true"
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

---
apiVersion: admissionregistration.k8s.io/v1
kind: ValidatingAdmissionPolicy
metadata:
  name: config.redisclusterplus.io
  labels:
    app.kubernetes.io/name: rcp-operator
    app.kubernetes.io/instance: "rcp"
    app.kubernetes.io/version: "0.3.0"
spec:
  matchConstraints:
    resourceRules:
      - apiGroups: [redisclusterplus.io]
        apiVersions: ["*"]
        operations: [CREATE, UPDATE]
        resources: [redisclusterpluses, redisclusterplusbackups, redisclusterplusbackupschedules]
  variables:
    - name: spec
      expression: dyn(object.spec)
    - name: config
      expression: "has(variables.spec.config) ? variables.spec.config : {}"
    - name: reserved
      expression: >-
        variables.config.filter(k, k.matches('^(?i:port|bind|bind-source-addr|protected-mode|unixsocket.*|tls-.*|cluster-.*|requirepass|user|aclfile|(master|primary)(auth|user)|(replica|slave)of|(replica|slave)-(read-only|serve-stale-data|announce.*|ignore-maxmemory)|repl-backlog-ttl|min-slaves-.*|dir|dbfilename|append(filename|dirname)|logfile|pidfile|syslog-.*|daemonize|supervised|include|loadmodule|rename-command|enable-(protected-configs|module-command))$'))
    - name: aof
      expression: >-
        !has(variables.spec.storage) || (variables.spec.storage.enabled && variables.spec.storage.mode == 'AOF')
    - name: sized
      expression: >-
        (has(variables.spec.resources) ? [variables.spec.resources] : [])
        + (has(variables.spec.proxy) && has(variables.spec.proxy.resources) ? [variables.spec.proxy.resources] : [])
        + (has(variables.spec.restore) && has(variables.spec.restore.resources) ? [variables.spec.restore.resources] : [])
    # In the new spec and the old, the Services that anybody may reach in plain text.
    - name: open
      expression: >-
        [dyn(object), dyn(oldObject)].map(group, group == null ? dyn({}) : group.?spec.orValue({})).map(spec,
        ['master', 'replicas', 'read', 'proxy'].filter(name, !has(spec.tls) && (name != 'proxy' || has(spec.proxy))
        && spec.?services[?name].?enabled.orValue(true)
        && spec.?services[?name].?type.or(spec.?service.?type).orValue('') == 'LoadBalancer'
        && size(spec.?services[?name].?loadBalancerSourceRanges.or(spec.?service.?loadBalancerSourceRanges).orValue([])) == 0))
    - name: opened
      expression: variables.open[0].filter(name, !(name in variables.open[1]))
  validations:
    - expression: size(variables.opened) == 0
      messageExpression: >-
        'the Service ' + object.metadata.name + '-' + variables.opened[0] + ' would be a LoadBalancer that is open to anybody and'
        + ' not encrypted. Set spec.tls, or loadBalancerSourceRanges in spec.service or spec.services.' + variables.opened[0]
        + '. To admit anybody all the same, give the range 0.0.0.0/0'
    - expression: >-
        variables.sized.all(r, ['requests', 'limits'].all(k, !(k in r) || !has(r[k].cpu)
        || (isQuantity(string(r[k].cpu)) && quantity(string(r[k].cpu)).isGreaterThan(quantity('0')))))
      message: "resources: cpu must be a number of cores above zero, such as 2, 0.5 or 500m"
    - expression: >-
        variables.sized.all(r, !has(r.requests) || !has(r.limits) || !has(r.requests.cpu) || !has(r.limits.cpu)
        || !quantity(string(r.requests.cpu)).isGreaterThan(quantity(string(r.limits.cpu))))
      message: "resources: requests.cpu must not be more than limits.cpu"
    - expression: variables.config.all(k, k.matches('^[A-Za-z][A-Za-z0-9_.-]{0,99}$'))
      message: "spec.config: a setting's name may have only letters, digits, hyphens, dots and underscores"
    - expression: size(variables.reserved) == 0
      messageExpression: >-
        'spec.config: ' + string(variables.reserved[0])
        + ' cannot be set: the operator manages addresses, files, logins and replication roles'
    - expression: variables.config.all(k, variables.config.exists_one(j, j.lowerAscii() == k.lowerAscii()))
      message: "spec.config: names a setting twice, in upper and lower case"
    - expression: variables.config.all(k, type(variables.config[k]) != list && type(variables.config[k]) != map)
      message: "spec.config: a value must be text, a number, yes or no"
    - expression: >-
        variables.config.all(k, k.lowerAscii() != 'appendonly'
        || (string(variables.config[k]).lowerAscii() in ['yes', 'true']) == variables.aof)
      message: "spec.config: appendonly follows spec.storage. It is yes with volumes in the mode AOF, which is the default"
    - expression: >-
        variables.config.all(k, k.lowerAscii() != 'databases' || string(variables.config[k]).matches('^[1-9][0-9]{0,3}$'))
      message: "spec.config: databases must be a number from 1 to 9999"
    - expression: >-
        variables.config.all(k, k.lowerAscii() != 'io-threads' || string(variables.config[k]).matches('^[1-9][0-9]?$'))
      message: "spec.config: io-threads must be a number from 1 to 99"
---
apiVersion: admissionregistration.k8s.io/v1
kind: ValidatingAdmissionPolicy
metadata:
  name: named.rcp-operator.rcp-system.redisclusterplus.io
  labels:
    app.kubernetes.io/name: rcp-operator
    app.kubernetes.io/instance: "rcp"
    app.kubernetes.io/version: "0.3.0"
spec:
  paramKind: {apiVersion: v1, kind: ServiceAccount}
  matchConstraints:
    resourceRules:
      - apiGroups: [redisclusterplus.io]
        apiVersions: ["*"]
        operations: [CREATE, UPDATE]
        resources: [redisclusterpluses, redisclusterplusbackups, redisclusterplusbackupschedules]
  # Whoever may run a pod can use all that is in the namespace.
  matchConditions:
    - name: may-not-create-deployments
      expression: "!authorizer.group('apps').resource('deployments').namespace(request.namespace).check('create').allowed()"
    - name: may-not-create-pods
      expression: "!authorizer.group('').resource('pods').namespace(request.namespace).check('create').allowed()"
    - name: may-not-create-statefulsets
      expression: "!authorizer.group('apps').resource('statefulsets').namespace(request.namespace).check('create').allowed()"
  variables:
    - name: spec
      expression: dyn(object).?spec.orValue({})
    - name: old
      expression: "oldObject == null ? dyn({}) : dyn(oldObject).?spec.orValue({})"
    - name: offered
      expression: >-
        dyn(params).metadata.?annotations[?('offered.redisclusterplus.io/' + request.namespace)].orValue('').split(' ')
    - name: pod
      expression: variables.spec.?podTemplate.?spec.orValue({})
    - name: oldPod
      expression: variables.old.?podTemplate.?spec.orValue({})
    - name: allContainers
      expression: variables.pod.?containers.orValue([]) + variables.pod.?initContainers.orValue([])
    # Other code in a pod gets all that the pod has, so that counts as named anew.
    - name: rewired
      expression: >-
        variables.pod.?volumes.orValue([]).exists(v, !(v in variables.oldPod.?volumes.orValue([])))
        || (variables.spec.?image != variables.old.?image && variables.allContainers.exists(c, c.name == 'redis'))
        || variables.allContainers.exists(c, c.exists(k, !(k in ['name', 'resources']))
          && !(variables.oldPod.?containers.orValue([]) + variables.oldPod.?initContainers.orValue([])).exists(o,
            c.all(k, k == 'resources' || (k in o && o[k] == c[k])) && o.all(k, k == 'resources' || k in c)))
    - name: containers
      expression: "variables.rewired ? variables.allContainers : []"
    - name: volumes
      expression: "variables.rewired ? variables.pod.?volumes.orValue([]) : []"
    - name: newDestination
      expression: variables.spec.?destination != variables.old.?destination && has(variables.spec.destination)
    - name: locations
      expression: >-
        (variables.newDestination ? [variables.spec.destination] : [])
        + (variables.spec.?restore.?location.hasValue() && variables.spec.?restore.?location != variables.old.?restore.?location
          ? [variables.spec.restore.location] : [])
    # Each of the next four is a list of texts, and each text has any number of RESOURCE/NAME.
    - name: logins
      expression: >-
        (variables.spec.?auth.?secretName.hasValue()
          && ['secretName', 'secretKey'].exists(k, variables.spec.auth[?k] != variables.old.?auth[?k])
          ? ['secrets/' + variables.spec.auth.secretName] : []) +
        (variables.spec.?importFrom.?secretName.hasValue()
          && ['secretName', 'secretKey', 'host', 'port', 'tls'].exists(k, variables.spec.importFrom[?k] != variables.old.?importFrom[?k])
          ? ['secrets/' + variables.spec.importFrom.secretName] : []) +
        (variables.spec.?tls.?secretName.hasValue()
          && ['secretName'].exists(k, variables.spec.tls[?k] != variables.old.?tls[?k])
          ? ['secrets/' + variables.spec.tls.secretName] : []) +
        (variables.spec.?tls.?backupSecretName.hasValue() && variables.spec.?tls.?backupSecretName != variables.old.?tls.?backupSecretName
          ? ['secrets/' + variables.spec.tls.backupSecretName] : [])
        + variables.spec.?auth.?users.orValue([])
          .filter(u, !variables.old.?auth.?users.orValue([]).exists(o, o.secretName == u.secretName))
          .map(u, 'secrets/' + u.secretName)
        + variables.pod.?imagePullSecrets.orValue([])
          .filter(s, !(s in variables.oldPod.?imagePullSecrets.orValue([]))).map(s, 'secrets/' + s.?name.orValue(''))
    - name: stores
      expression: >-
        variables.locations.filter(l, l.?s3.?secretName.hasValue()).map(l, 'secrets/' + l.s3.secretName)
        + variables.locations.filter(l, has(l.volume)).map(l, 'persistentvolumeclaims/' + l.volume.claimName)
        + (variables.spec.?restore.?backupName.hasValue() && variables.spec.?restore.?backupName != variables.old.?restore.?backupName
          ? ['redisclusterplusbackups/' + variables.spec.restore.backupName] : [])
        + (variables.newDestination && ![
            'persistentvolumeclaims/' + variables.spec.destination.?volume.?claimName.orValue(''),
            'listed/secrets/' + variables.spec.destination.?s3.?secretName.orValue(''),
            'listed/serviceaccounts/' + variables.spec.destination.?s3.?serviceAccountName.orValue('')
          ].exists(store, store in variables.offered) ? ['redisclusterpluses/' + variables.spec.cluster] : [])
    - name: account
      expression: "'serviceaccounts/' + (variables.pod.?serviceAccountName.orValue('') == '' ? 'default' : variables.pod.serviceAccountName)"
    - name: mounts
      expression: >-
        (variables.pod.?serviceAccountName.orValue('') != ''
          && (variables.rewired || variables.pod.?serviceAccountName != variables.oldPod.?serviceAccountName) ? [variables.account] : [])
        + variables.volumes.filter(v, has(v.secret)).map(v, 'secrets/' + v.secret.?secretName.orValue(''))
        + variables.volumes.filter(v, has(v.configMap)).map(v, 'configmaps/' + v.configMap.?name.orValue(''))
        + variables.volumes.filter(v, has(v.persistentVolumeClaim))
          .map(v, 'persistentvolumeclaims/' + v.persistentVolumeClaim.?claimName.orValue(''))
        + variables.volumes.map(v, v.?projected.?sources.orValue([]).map(s,
          (has(s.secret) ? ' secrets/' + s.secret.?name.orValue('') : '')
          + (has(s.configMap) ? ' configmaps/' + s.configMap.?name.orValue('') : '')
          + (s.exists(k, !(k in ['secret', 'configMap', 'downwardAPI'])) ? ' ' + variables.account : '')).join())
    - name: environment
      expression: >-
        variables.containers.map(c, c.?env.orValue([]).map(e,
          (e.?valueFrom.?secretKeyRef.hasValue() ? ' secrets/' + e.valueFrom.secretKeyRef.?name.orValue('') : '')
          + (e.?valueFrom.?configMapKeyRef.hasValue() ? ' configmaps/' + e.valueFrom.configMapKeyRef.?name.orValue('') : '')).join())
        + variables.containers.map(c, c.?envFrom.orValue([]).map(e,
          (has(e.secretRef) ? ' secrets/' + e.secretRef.?name.orValue('') : '')
          + (has(e.configMapRef) ? ' configmaps/' + e.configMapRef.?name.orValue('') : '')).join())
    - name: asked
      expression: >-
        (variables.logins + variables.stores + variables.mounts + variables.environment).join(' ').split(' ')
        .filter(use, use != '' && !(use in variables.offered)).map(use, (use + '/').split('/'))
    - name: verbs
      expression: "variables.asked.map(use, use[0] in ['secrets', 'configmaps'] ? 'get' : 'patch')"
    - name: refusals
      expression: >-
        variables.asked.map(use, 'it would use ' + use[0] + '/' + use[1]
        + ', which you may not use directly. Its owner can offer it: kubectl label -n ' + request.namespace + ' '
        + use[0] + '/' + use[1] + ' redisclusterplus.io/allow-use=true')
    - name: contexts
      expression: >-
        variables.containers.map(c, c.?securityContext.orValue({}))
        + (variables.rewired || variables.pod.?securityContext != variables.oldPod.?securityContext
          ? [variables.pod.?securityContext.orValue({})] : [])
    # Backups inherit the DNS settings, which could send a login's listed endpoint elsewhere.
    - name: privileges
      expression: >-
        variables.volumes.map(v, v.filter(k,
          !(k in ['name', 'emptyDir', 'downwardAPI', 'secret', 'configMap', 'persistentVolumeClaim', 'projected'])))
          .filter(kinds, size(kinds) > 0).map(kinds, 'a volume of the kind ' + kinds[0])
        + (variables.containers.exists(c, c.?ports.orValue([]).exists(p, p.?hostPort.orValue(0) != 0)) ? ['a hostPort'] : [])
        + (variables.contexts.exists(c, c.?privileged.orValue(false) || c.?allowPrivilegeEscalation.orValue(false)
          || size(c.?capabilities.?add.orValue([])) > 0 || c.?procMount.orValue('Default') != 'Default'
          || c.?runAsUser.orValue(1) == 0 || !c.?runAsNonRoot.orValue(true) || has(c.windowsOptions)
          || c.?seccompProfile.?type.orValue('') == 'Unconfined' || c.?appArmorProfile.?type.orValue('') == 'Unconfined'
          || c.?seLinuxOptions.?type.hasValue()) ? ['a securityContext with root or other privileges'] : [])
        + (has(variables.pod.hostAliases) && variables.pod.?hostAliases != variables.oldPod.?hostAliases ? ['hostAliases'] : [])
        + ['nameservers', 'searches'].filter(k, variables.pod.?dnsConfig[?k].hasValue()
          && variables.pod.?dnsConfig[?k] != variables.oldPod.?dnsConfig[?k]).map(k, 'dnsConfig.' + k)
  validations:
    - expression: size(variables.privileges) == 0
      messageExpression: >-
        'spec.podTemplate has ' + variables.privileges[0] + ', which only those may set who may create pods in this namespace'
      reason: Forbidden
    - expression: >-
        size(variables.asked) <= 0 || authorizer.group(variables.asked[0][0].startsWith('redis') ? 'redisclusterplus.io' : '')
        .resource(variables.asked[0][0]).namespace(request.namespace).name(variables.asked[0][1]).check(variables.verbs[0]).allowed()
      messageExpression: variables.refusals[0]
      reason: Forbidden
    - expression: >-
        size(variables.asked) <= 1 || authorizer.group(variables.asked[1][0].startsWith('redis') ? 'redisclusterplus.io' : '')
        .resource(variables.asked[1][0]).namespace(request.namespace).name(variables.asked[1][1]).check(variables.verbs[1]).allowed()
      messageExpression: variables.refusals[1]
      reason: Forbidden
    - expression: >-
        size(variables.asked) <= 2 || authorizer.group(variables.asked[2][0].startsWith('redis') ? 'redisclusterplus.io' : '')
        .resource(variables.asked[2][0]).namespace(request.namespace).name(variables.asked[2][1]).check(variables.verbs[2]).allowed()
      messageExpression: variables.refusals[2]
      reason: Forbidden
    - expression: >-
        size(variables.asked) <= 3 || authorizer.group(variables.asked[3][0].startsWith('redis') ? 'redisclusterplus.io' : '')
        .resource(variables.asked[3][0]).namespace(request.namespace).name(variables.asked[3][1]).check(variables.verbs[3]).allowed()
      messageExpression: variables.refusals[3]
      reason: Forbidden
    - expression: >-
        size(variables.asked) <= 4 || authorizer.group(variables.asked[4][0].startsWith('redis') ? 'redisclusterplus.io' : '')
        .resource(variables.asked[4][0]).namespace(request.namespace).name(variables.asked[4][1]).check(variables.verbs[4]).allowed()
      messageExpression: variables.refusals[4]
      reason: Forbidden
    - expression: >-
        size(variables.asked) <= 5 || authorizer.group(variables.asked[5][0].startsWith('redis') ? 'redisclusterplus.io' : '')
        .resource(variables.asked[5][0]).namespace(request.namespace).name(variables.asked[5][1]).check(variables.verbs[5]).allowed()
      messageExpression: variables.refusals[5]
      reason: Forbidden
    - expression: >-
        size(variables.asked) <= 6 || authorizer.group(variables.asked[6][0].startsWith('redis') ? 'redisclusterplus.io' : '')
        .resource(variables.asked[6][0]).namespace(request.namespace).name(variables.asked[6][1]).check(variables.verbs[6]).allowed()
      messageExpression: variables.refusals[6]
      reason: Forbidden
    - expression: >-
        size(variables.asked) <= 7 || authorizer.group(variables.asked[7][0].startsWith('redis') ? 'redisclusterplus.io' : '')
        .resource(variables.asked[7][0]).namespace(request.namespace).name(variables.asked[7][1]).check(variables.verbs[7]).allowed()
      messageExpression: variables.refusals[7]
      reason: Forbidden
    - expression: >-
        size(variables.asked) <= 8 || authorizer.group(variables.asked[8][0].startsWith('redis') ? 'redisclusterplus.io' : '')
        .resource(variables.asked[8][0]).namespace(request.namespace).name(variables.asked[8][1]).check(variables.verbs[8]).allowed()
      messageExpression: variables.refusals[8]
      reason: Forbidden
    - expression: >-
        size(variables.asked) <= 9 || authorizer.group(variables.asked[9][0].startsWith('redis') ? 'redisclusterplus.io' : '')
        .resource(variables.asked[9][0]).namespace(request.namespace).name(variables.asked[9][1]).check(variables.verbs[9]).allowed()
      messageExpression: variables.refusals[9]
      reason: Forbidden
    - expression: >-
        size(variables.asked) <= 10 || authorizer.group(variables.asked[10][0].startsWith('redis') ? 'redisclusterplus.io' : '')
        .resource(variables.asked[10][0]).namespace(request.namespace).name(variables.asked[10][1]).check(variables.verbs[10]).allowed()
      messageExpression: variables.refusals[10]
      reason: Forbidden
    - expression: >-
        size(variables.asked) <= 11 || authorizer.group(variables.asked[11][0].startsWith('redis') ? 'redisclusterplus.io' : '')
        .resource(variables.asked[11][0]).namespace(request.namespace).name(variables.asked[11][1]).check(variables.verbs[11]).allowed()
      messageExpression: variables.refusals[11]
      reason: Forbidden
    - expression: >-
        size(variables.asked) <= 12 || (variables.asked.all(use, use[0] == 'secrets')
        && authorizer.group('').resource('secrets').namespace(request.namespace).check('get').allowed())
      message: >-
        it names more than 12 objects without the label redisclusterplus.io/allow-use=true, which are too many to
        check. Label them, or add them in several steps
      reason: Forbidden
    - expression: >-
        oldObject != null || request.kind.kind != 'RedisClusterPlus'
        || !['claims-of/' + object.metadata.name, 'claims-of/*'].exists(mark, mark in variables.offered)
        || authorizer.group('').resource('persistentvolumeclaims').namespace(request.namespace).check('patch').allowed()
      messageExpression: >-
        'a group of this name has left claims, which you may not use directly. Choose another name, or have their owner delete'
        + ' or offer them: kubectl label -n ' + request.namespace + ' pvc -l redisclusterplus.io/cluster=' + object.metadata.name
        + ' redisclusterplus.io/allow-use=true'
      reason: Forbidden
---
# A group also takes Secrets by its own name. This is run for each Secret of the namespace that is not offered.
apiVersion: admissionregistration.k8s.io/v1
kind: ValidatingAdmissionPolicy
metadata:
  name: implied.rcp-operator.rcp-system.redisclusterplus.io
  labels:
    app.kubernetes.io/name: rcp-operator
    app.kubernetes.io/instance: "rcp"
    app.kubernetes.io/version: "0.3.0"
spec:
  paramKind: {apiVersion: v1, kind: Secret}
  matchConstraints:
    resourceRules:
      - apiGroups: [redisclusterplus.io]
        apiVersions: ["*"]
        operations: [CREATE, UPDATE]
        resources: [redisclusterpluses]
  matchConditions:
    - name: has-the-groups-name
      expression: params.metadata.name in [object.metadata.name + '-auth', object.metadata.name + '-internal']
  variables:
    - name: readsItsPassword
      expression: >-
        [dyn(object), dyn(oldObject)].map(group, group != null && !group.?spec.?paused.orValue(false)
        && group.?spec.?auth.?enabled.orValue(true) && !group.?spec.?auth.?secretName.hasValue())
    - name: taken
      expression: >-
        'redisclusterplus.io/uid' in dyn(params).metadata.?labels.orValue({})
        ? oldObject == null && dyn(params).metadata.?ownerReferences.orValue([]).all(owner, owner.kind == 'PersistentVolumeClaim')
        : params.metadata.name.endsWith('-auth') && variables.readsItsPassword == [true, false]
    - name: deployments
      expression: authorizer.group('apps').resource('deployments').namespace(request.namespace).check('create').allowed()
    - name: pods
      expression: authorizer.group('').resource('pods').namespace(request.namespace).check('create').allowed()
    - name: statefulsets
      expression: authorizer.group('apps').resource('statefulsets').namespace(request.namespace).check('create').allowed()
  validations:
    - expression: >-
        !variables.taken || variables.deployments || variables.pods || variables.statefulsets
        || authorizer.group('').resource('secrets').namespace(request.namespace).name(params.metadata.name).check('get').allowed()
      messageExpression: >-
        'a group of this name would use secrets/' + params.metadata.name + ', which you may not use directly. Choose another'
        + ' name, or have its owner offer it: kubectl label -n ' + request.namespace + ' secrets/' + params.metadata.name
        + ' redisclusterplus.io/allow-use=true'
      reason: Forbidden
---
apiVersion: admissionregistration.k8s.io/v1
kind: ValidatingAdmissionPolicy
metadata:
  name: kept.rcp-operator.rcp-system.redisclusterplus.io
  labels:
    app.kubernetes.io/name: rcp-operator
    app.kubernetes.io/instance: "rcp"
    app.kubernetes.io/version: "0.3.0"
spec:
  matchConstraints:
    resourceRules:
      - {apiGroups: [""], apiVersions: [v1], operations: [DELETE], resources: [secrets, configmaps]}
  validations:
    - expression: request.userInfo.username != 'system:serviceaccount:rcp-system:rcp-operator'
      message: the operator deletes no Secret and no ConfigMap
      reason: Forbidden
---
apiVersion: admissionregistration.k8s.io/v1
kind: ValidatingAdmissionPolicyBinding
metadata:
  name: config.redisclusterplus.io
  labels:
    app.kubernetes.io/name: rcp-operator
    app.kubernetes.io/instance: "rcp"
    app.kubernetes.io/version: "0.3.0"
spec:
  policyName: config.redisclusterplus.io
  validationActions: [Deny]

---
apiVersion: admissionregistration.k8s.io/v1
kind: ValidatingAdmissionPolicyBinding
metadata:
  name: kept.rcp-operator.rcp-system.redisclusterplus.io
  labels:
    app.kubernetes.io/name: rcp-operator
    app.kubernetes.io/instance: "rcp"
    app.kubernetes.io/version: "0.3.0"
spec:
  policyName: kept.rcp-operator.rcp-system.redisclusterplus.io
  validationActions: [Deny]
---
apiVersion: admissionregistration.k8s.io/v1
kind: ValidatingAdmissionPolicyBinding
metadata:
  name: implied.rcp-operator.rcp-system.redisclusterplus.io
  labels:
    app.kubernetes.io/name: rcp-operator
    app.kubernetes.io/instance: "rcp"
    app.kubernetes.io/version: "0.3.0"
spec:
  policyName: implied.rcp-operator.rcp-system.redisclusterplus.io
  validationActions: [Deny]
  paramRef: {"parameterNotFoundAction":"Allow","selector":{"matchExpressions":[{"key":"redisclusterplus.io/allow-use","operator":"NotIn","values":["true"]}]}}
---
apiVersion: admissionregistration.k8s.io/v1
kind: ValidatingAdmissionPolicyBinding
metadata:
  name: named.rcp-operator.rcp-system.redisclusterplus.io
  labels:
    app.kubernetes.io/name: rcp-operator
    app.kubernetes.io/instance: "rcp"
    app.kubernetes.io/version: "0.3.0"
spec:
  policyName: named.rcp-operator.rcp-system.redisclusterplus.io
  validationActions: [Deny]
  paramRef: {"name":"rcp-operator","namespace":"rcp-system","parameterNotFoundAction":"Allow"}
