# A master and two replicas, each with a volume. The Secret gallery-connection has the address and the generated password.
apiVersion: redisclusterplus.io/v1alpha1
kind: RedisClusterPlus
metadata:
  name: gallery
spec:
  replicas: 2
