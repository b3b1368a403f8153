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
      - name: reader
        secretName: accounts-reader
        # KEYS, SCAN and RANDOMKEY of @keyspace would show it every key's name, and so would CLIENT TRACKING.
        rules: "~account:* +@read -@keyspace +exists +ttl +pttl +type +@connection -@dangerous -client|tracking"
  networkPolicy:
    clients:
      - podSelector: {matchLabels: {app: accounts-web}}
