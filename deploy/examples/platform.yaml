# A group on a node pool of its own, with two proxies behind a load balancer that admits only private addresses.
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
      loadBalancerSourceRanges: [10.0.0.0/8]
      # Keeps it off the internet on GKE. Other clouds have annotations of their own for that.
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
