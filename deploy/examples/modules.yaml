# JSON, search and bloom filters from the Redis Stack image. The redis:8 image loads these by itself.
apiVersion: redisclusterplus.io/v1alpha1
kind: RedisClusterPlus
metadata:
  name: products
spec:
  replicas: 2
  image: docker.io/redis/redis-stack-server:7.4.0-v1
  modules:
    - path: /opt/redis-stack/lib/rejson.so
    - path: /opt/redis-stack/lib/redisbloom.so
    - path: /opt/redis-stack/lib/redisearch.so
      args: [MAXSEARCHRESULTS, "10000"]
