apiVersion: shuffleguard.io/v1alpha1
kind: ShufflePolicy
metadata:
  name: every-field
spec:
  reuse: {inject: false, executorTimeout: 3min}
  gracePeriod: {seconds: 40, minSeconds: 20, decommissionSeconds: 100}
  nodeSize: {max: 8xlarge, provisioner: nodeGroups, families: [m5], volumesPerNode: 20, fitToVolumes: true}
  scale: {maxDynamicVolumes: 1, busyClusterVolumes: 2, maxVolumesWithReuse: 3, maxVolumes: 4}
  protectDriver: true
  provision: {storageClass: io2, size: 5Gi, fsGroup: 999}
  sparkDefaults: {spark.a: "1"}
  provisioners: {example.csi.io: shared}
  rules: {dra-churn: deny}
  exceptions:
    - {rules: [volume-budget], namespace: team-*, appName: etl, reason: migration, expires: 2027-03-01}
