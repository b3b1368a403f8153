# Every write is logged to a volume, and the master takes none without a replica.
apiVersion: redisclusterplus.io/v1alpha1
kind: RedisClusterPlus
metadata:
  name: orders
spec:
  replicas: 2
  minReplicas: 1
  storage: {size: 10Gi, mode: AOF}
  config:
    maxmemory: 500mb
    appendfsync: everysec
    activedefrag: no
