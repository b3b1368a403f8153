# As the API server stored it under release 0.1.0.
apiVersion: redisclusterplus.io/v1alpha1
kind: RedisClusterPlus
metadata: {name: g, namespace: test}
spec:
  replicas: 1
  minReplicas: 0
  rehashGuard: {mode: Warn}
  sync: {transport: Auto, tableSize: 256Mi, maxLagSeconds: 10}
  proxy: {replicas: 2, consistency: ReadYourWrites}
status:
  observedGeneration: 1
  master: g-1
  replicas: 1
  readyReplicas: 1
  ready: 1/1
  transport: TCP
  selector: redisclusterplus.io/cluster=g,redisclusterplus.io/role=replica
  members:
    - {name: g-0, role: replica, phase: Ready, percent: 100, lagBytes: 0, transport: TCP}
    - {name: g-1, role: master, phase: Ready, percent: 100, lagBytes: 0}
  conditions:
    - type: Ready
      status: "True"
      reason: Ready
      message: The master and 1 replica are serving
      observedGeneration: 1
      lastTransitionTime: "2026-01-01T00:01:00Z"
  intent:
    epoch: 5
    since: "2026-01-01T00:01:00Z"
    vacant: false
    cause: a switchover to g-1 was requested
    requested: g-1
    master: {name: g-1, podUid: b, host: 10.244.2.2, runId: r, term: 4, baseId: i, baseOffset: 14, following: false}
    voters: [{podUid: a, since: 5}]
