# For jobs that must not lose a stage: shuffle goes to a remote service, and the driver stays put.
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
    fitToVolumes: true
  rules:
    remote-shuffle-required: deny
    dra-block-storage: deny
