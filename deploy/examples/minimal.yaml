# A master and two replicas, filled over TCP, with a generated password in the Secret gallery-auth.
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
