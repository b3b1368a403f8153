apiVersion: v2
name: rcp-operator
description: Runs read-heavy Redis as a master and full replicas that are filled from one shared snapshot
type: application
version: 0.3.0
appVersion: "0.3.0"
kubeVersion: ">=1.30.0-0"
keywords: [redis, valkey, operator, rdma]
annotations:
  licenses: Apache-2.0
