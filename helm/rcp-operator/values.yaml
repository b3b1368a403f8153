# Where the product's own images are. The default is only the name inside the archives of
# "make images", for nodes that have them loaded. Otherwise give the REGISTRY that you pushed them to.
registry: redisclusterplus.io
# For the operator's pods and the groups' pods.
imagePullPolicy: IfNotPresent
# Names of Secrets. Each must be in the operator's namespace and in every group's.
imagePullSecrets: []

# The namespaces to watch. Empty means all; with a list, the operator gets rights in those alone.
watchNamespaces: []

security:
  # By default a resource may name what its author could use directly, or what is offered by a label. With this, only
  # the latter. Turn it on where one robot applies several teams' files, as in GitOps; see docs/security.md.
  strict: false
  # Closes the cluster bus of each sharded group to other pods, unless a NetworkPolicy selects the group already.
  # Turn it off where the network plugin's own policies deny by default, since it allows every other port.
  protectClusterBus: true

crds:
  # With them come the policy that checks specs, and the roles for view, edit and admin.
  # Turn this off for a second release in the same cluster. Uninstalling never removes the CRD.
  install: true

operator:
  # Every pod watches for failures. One of them, chosen by a Lease, also writes objects and status.
  replicas: 2
  image:
    repository: rcp-operator
    # Empty means the chart's appVersion.
    tag: ""
  resources:
    requests: {cpu: 100m, memory: 256Mi}
    limits: {memory: 384Mi}
  nodeSelector: {}
  tolerations: []
  priorityClassName: ""
  podAnnotations: {}
  # Keeps one pod running through node drains. It is made only with two replicas or more.
  disruptionBudget: true

redis:
  # For groups whose spec names no image. Changing it replaces their pods, one at a time.
  image: docker.io/library/redis:7.4

monitoring:
  # With auto, these two are made where the Prometheus Operator's CRDs are installed. Or true, or false.
  podMonitor: auto
  rules: auto
  # A ConfigMap with the label that Grafana's dashboard sidecar looks for.
  dashboard: false
  # More labels for all three, such as the one that your Prometheus selects by.
  labels: {}

proxy:
  image:
    repository: rcp-proxy
    # Changing it replaces every group's proxies, each new one ready before an old one drains.
    tag: "0.3.0"

sync:
  image:
    repository: rcp-sync
    # Changing it replaces every group's pods, one at a time.
    tag: "0.3.0"
