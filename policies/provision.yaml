# Gives each executor of a job that chose no storage a reusable 100 GiB volume. The class must exist,
# and the job's service account must be allowed to create claims; otherwise the job is left alone.
apiVersion: shuffleguard.io/v1alpha1
kind: ShufflePolicy
metadata:
  name: provision
spec:
  provision:
    storageClass: gp3
    size: 100Gi
    fsGroup: 185
  nodeSize:
    fitToVolumes: true
