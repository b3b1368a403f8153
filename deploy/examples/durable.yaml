# Volumes of a chosen size, and a master that takes no write without a replica.
apiVersion: redisclusterplus.io/v1alpha1
kind: RedisClusterPlus
metadata:
  name: orders
spec:
  replicas: 2
  minReplicas: 1
  storage: {size: 10Gi}
  config:
    maxmemory: 500mb
    appendfsync: everysec
    activedefrag: no
