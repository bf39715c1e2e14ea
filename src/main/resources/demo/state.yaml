# The cluster that the demo and the warm-up judge against.
apiVersion: v1
kind: Namespace
metadata:
  name: analytics
  labels:
    shuffleguard.io/mode: enforce
---
apiVersion: storage.k8s.io/v1
kind: StorageClass
metadata:
  name: gp3
provisioner: ebs.csi.aws.com
volumeBindingMode: WaitForFirstConsumer
parameters:
  type: gp3
