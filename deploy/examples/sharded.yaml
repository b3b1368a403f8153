# A Redis Cluster of three shards, each a master and a replica. Plain clients use the Service catalog-proxy.
apiVersion: redisclusterplus.io/v1alpha1
kind: RedisClusterPlus
metadata:
  name: catalog
spec:
  shards: 3
  replicas: 1
  proxy: {replicas: 2}
