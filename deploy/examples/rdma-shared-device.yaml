# Every pod on a node shares its RDMA card. Needs the RDMA shared device plugin, Multus and Whereabouts.
# Put in your card's interface, a free address range, and the resource name that your plugin advertises.
apiVersion: k8s.cni.cncf.io/v1
kind: NetworkAttachmentDefinition
metadata:
  name: rdma-net
spec:
  config: |
    {
      "cniVersion": "0.3.1",
      "type": "macvlan",
      "master": "ens1f0",
      "ipam": {"type": "whereabouts", "range": "192.0.2.0/24"}
    }
---
apiVersion: redisclusterplus.io/v1alpha1
kind: RedisClusterPlus
metadata:
  name: gallery-shared
spec:
  replicas: 3
  resources:
    limits: {memory: 2Gi}
  sync:
    transport: Auto
    rdma:
      resourceName: rdma/hca_shared_devices_a
      network: rdma-net
