# Each pod gets a virtual function of its own. Needs the SR-IOV device plugin and CNI, the RDMA CNI, Multus and Whereabouts.
# The RDMA CNI moves the function's RDMA device into the pod. The nodes must keep RDMA devices exclusive to a network
# namespace: "options ib_core netns_mode=0".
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
      "name": "sriov-rdma",
      "plugins": [
        {"type": "sriov", "ipam": {"type": "whereabouts", "range": "198.51.100.0/24"}},
        {"type": "rdma"}
      ]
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
