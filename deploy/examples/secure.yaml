# TLS from a cert-manager Certificate named accounts-tls, a read-only user, and a NetworkPolicy.
# Make the user's Secret first: kubectl create secret generic accounts-reader --from-literal password=...
apiVersion: redisclusterplus.io/v1alpha1
kind: RedisClusterPlus
metadata:
  name: accounts
spec:
  tls: {secretName: accounts-tls}
  auth:
    users:
      - {name: reader, secretName: accounts-reader, rules: "~account:* +@read +@connection"}
  networkPolicy:
    clients:
      - podSelector: {matchLabels: {app: accounts-web}}
