# Each pod gets a virtual function of its own. Needs the SR-IOV device plugin and CNI, Multus and Whereabouts.
# Put in a free address range, and the resource name that your plugin advertises.
apiVersion: k8s.cni.cncf.io/v1
kind: NetworkAttachmentDefinition
metadata:
  name: sriov-rdma
  annotations:
    k8s.v1.cni.cncf.io/resourceName: nvidia.com/sriov_rdma
spec:
  config: |
    {
      "cniVersion": "0.3.1",
      "type": "sriov",
      "ipam": {"type": "whereabouts", "range": "198.51.100.0/24"}
    }
---
apiVersion: redisclusterplus.io/v1alpha1
kind: RedisClusterPlus
metadata:
  name: gallery-sriov
spec:
  replicas: 3
  resources:
    limits: {memory: 2Gi}
  sync:
    transport: RDMA
    tableSize: 1Gi
    rdma:
      resourceName: nvidia.com/sriov_rdma
      network: sriov-rdma
      # Lets the whole table be pinned. The sidecar then runs as root, so the namespace must allow privileged pods.
      lockMemory: true
