# A template that brings a note of its own.
apiVersion: v1
kind: Pod
metadata:
  annotations: {shuffleguard.io/recovery-path: "true"}
spec:
  containers: [{name: spark-kubernetes-executor}]
