# One group: a master and its replicas. Install the chart rcp-operator first.
# A value that is left empty is not written into the resource, so the operator's default applies.
# "kubectl explain rcp.spec" describes every field.

# The group's name, which its Services and Secrets start with. Empty means the release's name.
fullnameOverride: ""
# Labels for the objects that this chart makes, and annotations for the group's resource.
commonLabels: {}
annotations: {}
# Leaves the group running, and its password in place, when the release is uninstalled.
keepOnUninstall: false

# A stock Redis 7.0+ or Valkey image, such as docker.io/valkey/valkey:9.1. Empty means the operator's default.
image: ""
# The replicas beside the master. Set it to null if "kubectl scale" or an autoscaler sets the number.
replicas: 2
# Above 1, the group is a Redis Cluster of this many shards. Decide this before the first install.
shards: 1
# CPU and memory of each Redis container, such as {limits: {memory: 2Gi}}. maxmemory is 70% of the memory limit.
resources: {}
# Redis settings by name, such as {timeout: 300}.
config: {}

auth:
  # With false, clients need no password.
  enabled: true
  # Give a password, or the name of a Secret that has one. With neither, the operator generates one.
  password: ""
  existingSecret: ""
  # The password's key in that Secret. Empty means "password".
  secretKey: ""
  # ACL rules that take commands away from the default user, such as "-flushall -config".
  defaultUserRules: ""
  # More users, such as [{name: reader, secretName: reader-password, rules: "~* +@read"}].
  users: []

# A volume for each member.
persistence:
  # With false, the data is in memory only. Empty means volumes, but a release from chart 0.2.0 that had none keeps none.
  # Volumes can be turned on in a running group, and cannot be turned off again.
  enabled: null
  # It can grow later. Empty means three times the memory limit.
  size: ""
  storageClass: ""
  # AOF logs every write. RDB saves a snapshot now and then. Empty means AOF.
  # With "enabled: true", an empty size or mode leaves a running group's as it is.
  mode: ""
  # Deletes the volumes with the group. Otherwise a new group of the same name starts from them.
  deleteWithResource: false

# Decide this before the first install.
tls:
  enabled: false
  # A Secret with tls.crt, tls.key and ca.crt, as cert-manager writes it.
  existingSecret: ""
  # None, Optional or Required.
  clientCertificates: ""

# One endpoint, NAME-proxy, that spreads reads and hides failovers.
# It also takes consistency, cacheSize, threads, resources and sentinelMasterName, as spec.proxy does.
proxy:
  enabled: false
  replicas: 2

# For all of the clients' Services.
service:
  # ClusterIP, NodePort or LoadBalancer.
  type: ""
  annotations: {}
  loadBalancerSourceRanges: []
# For one Service: master, replicas, read or proxy. Each takes enabled, type, annotations, nodePort and
# loadBalancerSourceRanges. For example: {master: {type: LoadBalancer}, replicas: {enabled: false}}
services: {}

networkPolicy:
  enabled: false
  # Who may reach Redis, as peers of a NetworkPolicy. Empty means every pod of the namespace.
  clients: []
  # Who may reach the metrics. Empty means anyone.
  monitoring: []

podLabels: {}
podAnnotations: {}
nodeSelector: {}
tolerations: []
affinity: {}
# Any other addition to the pods, as in spec.podTemplate. For example, under "spec": initContainers, containers,
# volumes, dnsPolicy, dnsConfig, hostAliases, priorityClassName or securityContext.
podTemplate: {}

backup:
  enabled: false
  # Five cron fields, or @hourly, @daily, @weekly or @monthly.
  schedule: "@daily"
  timeZone: ""
  retention: {keep: 7}
  # Either {volume: {claimName: backups}} or {s3: {bucket: backups, secretName: s3-keys}}, and optionally a path.
  destination: {}
  # Any other field of the schedule's spec.
  extraSpec: {}

# Any other field of the group's spec, such as {minReplicas: 1, failover: {timeoutSeconds: 3}}.
# It is merged over what the values above give, so it wins where both set a field.
extraSpec: {}
