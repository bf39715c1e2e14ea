# EKS Auto Mode labels its nodes differently from Karpenter. To use this for the whole cluster,
# rename it to default.
apiVersion: shuffleguard.io/v1alpha1
kind: ShufflePolicy
metadata:
  name: eks-auto-mode
spec:
  nodeSize:
    provisioner: autoMode
