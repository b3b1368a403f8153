# TLS from a cert-manager Certificate named gallery-tls, a read-only user, and a NetworkPolicy.
# Make the user's Secret first: kubectl create secret generic gallery-reader --from-literal password=...
apiVersion: redisclusterplus.io/v1alpha1
kind: RedisClusterPlus
metadata:
  name: gallery
spec:
  tls: {secretName: gallery-tls}
  auth:
    users:
      - {name: reader, secretName: gallery-reader, rules: "~image:* +@read +@connection"}
  networkPolicy:
    clients:
      - podSelector: {matchLabels: {app: gallery-web}}
