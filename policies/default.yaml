# The built-in policy, spelt out. Every field is optional; docs/policy.md explains each.
apiVersion: shuffleguard.io/v1alpha1
kind: ShufflePolicy
metadata:
  name: default
spec:
  reuse:
    inject: true
    plugin: false
    wait: false
    executorTimeout: 120s
  recovery:
    enabled: false
    maxWait: 10m
    maxExtraExecutors: 2
    attachTime: 30s
    forks: false
  gracePeriod:
    seconds: 30
    minSeconds: 15
    decommissionSeconds: 115
  nodeSize:
    max: 16xlarge
    required: false
    provisioner: karpenter
    families: []
    volumesPerNode: 26
    fitToVolumes: false
  nodeDisk: {}
  scale:
    maxDynamicVolumes: 100
    maxClientVolumes: 100
    busyClusterVolumes: 5000
    maxVolumesWithReuse: 30000
    maxVolumes: 60000
  protectDriver: false
  allowOptOut: true
  sparkDefaults: {}
  provisioners: {}
  rules: {}
  exceptions: []
