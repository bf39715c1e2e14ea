# EKS Auto Mode labels its nodes differently from Karpenter. The webhook sees that by itself, so this
# policy is for an audit of files that do not show the cluster.
apiVersion: shuffleguard.io/v1alpha1
kind: ShufflePolicy
metadata:
  name: eks-auto-mode
spec:
  nodeSize:
    provisioner: autoMode
