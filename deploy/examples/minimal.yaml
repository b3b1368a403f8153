# A master and two replicas, as a cache. The Secret gallery-connection has the address and the generated password.
apiVersion: redisclusterplus.io/v1alpha1
kind: RedisClusterPlus
metadata:
  name: gallery
spec:
  replicas: 2
  resources:
    limits: {memory: 1Gi}
  config:
    maxmemory-policy: allkeys-lru
