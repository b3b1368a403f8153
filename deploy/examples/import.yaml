# Follows an outside Redis, read-only. Stop its writers, then set cutOver to true.
# The Secret has its password, and its ca.crt if that is not a public authority.
apiVersion: redisclusterplus.io/v1alpha1
kind: RedisClusterPlus
metadata:
  name: moved
spec:
  importFrom:
    host: old-redis.example.com
    secretName: old-redis
    tls: true
    cutOver: false
