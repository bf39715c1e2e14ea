# For jobs that must not lose a stage: shuffle goes to a remote service, and the driver stays put.
# Executors with EBS claims stay Pending rather than run on a node that is too large.
# Choose it with: kubectl label namespace NAME shuffleguard.io/policy=mission-critical
apiVersion: shuffleguard.io/v1alpha1
kind: ShufflePolicy
metadata:
  name: mission-critical
spec:
  protectDriver: true
  gracePeriod:
    minSeconds: 30
  nodeSize:
    required: true
    fitToVolumes: true
  rules:
    remote-shuffle-required: deny
    dra-block-storage: deny
