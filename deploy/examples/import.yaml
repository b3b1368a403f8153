# Follows an outside Redis, read-only. Stop its writers, then set cutOver to true.
# The condition ImportSynced says what holds the cut-over, such as data that needs a higher memory limit.
# The Secret comes first. Add --from-file ca.crt unless a public authority signed the outside Redis's certificate:
#   kubectl create secret generic old-redis --from-literal password=...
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
