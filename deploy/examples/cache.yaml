# A cache, for data that you can rebuild. It drops the least used keys when it is full, and all of them if every pod stops.
apiVersion: redisclusterplus.io/v1alpha1
kind: RedisClusterPlus
metadata:
  name: cache
spec:
  replicas: 2
  resources:
    limits: {memory: 1Gi}
  storage: {enabled: false}
  config:
    maxmemory-policy: allkeys-lru
