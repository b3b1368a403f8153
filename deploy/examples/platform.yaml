# A group on a node pool of its own, with two proxies behind an internal load balancer.
# The pool's nodes need its label: kubectl label node NODE pool=redis
apiVersion: redisclusterplus.io/v1alpha1
kind: RedisClusterPlus
metadata:
  name: sessions
spec:
  proxy: {replicas: 2}
  services:
    proxy:
      type: LoadBalancer
      annotations: {networking.gke.io/load-balancer-type: Internal}
  podTemplate:
    metadata:
      labels: {team: web}
    spec:
      nodeSelector: {pool: redis}
      tolerations: [{key: pool, value: redis, effect: NoSchedule}]
      containers:
        - name: sync
          resources: {limits: {cpu: 1}}
