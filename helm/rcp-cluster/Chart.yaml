apiVersion: v2
name: rcp-cluster
description: One Redis master and its replicas, run by the Redis Cluster Plus operator
type: application
version: 0.3.0
appVersion: "0.3.0"
kubeVersion: ">=1.30.0-0"
keywords: [redis, valkey]
annotations:
  licenses: Apache-2.0
