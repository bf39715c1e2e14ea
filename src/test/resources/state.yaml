# The cluster that most tests judge against.
apiVersion: v1
kind: List
items:
  - {kind: Namespace, metadata: {name: analytics, labels: {shuffleguard.io/mode: enforce}}}
  - {kind: Namespace, metadata: {name: warned, labels: {shuffleguard.io/mode: warn}}}
  - {kind: Namespace, metadata: {name: audited, labels: {shuffleguard.io/mode: audit}}}
  - {kind: Namespace, metadata: {name: excused, labels: {shuffleguard.io/mode: disabled}}}
  - {kind: Namespace, metadata: {name: lost, labels: {shuffleguard.io/mode: enforce, shuffleguard.io/policy: gone}}}
  - &ebs {kind: StorageClass, metadata: {name: gp3}, provisioner: ebs.csi.aws.com, volumeBindingMode: WaitForFirstConsumer}
  - {<<: *ebs, metadata: {name: io2}, parameters: {type: io2}}
  - {<<: *ebs, metadata: {name: retained}, reclaimPolicy: Retain}
  - {<<: *ebs, metadata: {name: immediate}, volumeBindingMode: Immediate}
  - <<: *ebs
    metadata: {name: zonal}
    volumeBindingMode: Immediate
    allowedTopologies: [{matchLabelExpressions: [{key: topology.ebs.csi.aws.com/zone, values: [us-east-1a]}]}]
  - <<: *ebs
    metadata: {name: zonal-by-id}
    volumeBindingMode: Immediate
    allowedTopologies: [{matchLabelExpressions: [{key: topology.k8s.aws/zone-id, values: [use1-az1]}]}]
  - {<<: *ebs, metadata: {name: gke}, provisioner: pd.csi.storage.gke.io}
  - {kind: StorageClass, metadata: {name: efs}, provisioner: efs.csi.aws.com}
  - {kind: StorageClass, metadata: {name: fsx}, provisioner: fsx.csi.aws.com}
  - {kind: StorageClass, metadata: {name: s3}, provisioner: s3.csi.aws.com}
  - {kind: StorageClass, metadata: {name: odd}, provisioner: example.csi.io, volumeBindingMode: WaitForFirstConsumer}
  - {kind: PersistentVolumeClaim, metadata: {name: ebs-once, namespace: analytics}, spec: {storageClassName: gp3, accessModes: [ReadWriteOnce]}}
  - {kind: PersistentVolumeClaim, metadata: {name: efs-once, namespace: analytics}, spec: {storageClassName: efs, accessModes: [ReadWriteOnce]}}
  - {kind: PersistentVolumeClaim, metadata: {name: efs-one-pod, namespace: analytics}, spec: {storageClassName: efs, accessModes: [ReadWriteOncePod]}}
  - {kind: PersistentVolumeClaim, metadata: {name: fsx-many, namespace: analytics}, spec: {storageClassName: fsx, accessModes: [ReadWriteMany]}}
  - {kind: PersistentVolumeClaim, metadata: {name: classless, namespace: analytics}, spec: {storageClassName: "", volumeName: disk, accessModes: [ReadWriteOnce]}}
  - kind: PersistentVolume
    metadata: {name: disk}
    spec:
      csi: {driver: ebs.csi.aws.com}
      nodeAffinity: {required: {nodeSelectorTerms: [{matchExpressions: [{key: topology.kubernetes.io/zone, operator: In, values: [us-east-1a]}]}]}}
