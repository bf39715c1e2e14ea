# AWS's whole recipe for PVC reuse: a job waits for a lost executor's claim, and Spark's recovery
# plugin takes the shuffle files off it. Both can harm a job, so first read "After an executor is lost"
# in docs/storage.md.
apiVersion: shuffleguard.io/v1alpha1
kind: ShufflePolicy
metadata:
  name: aws-recipe
spec:
  reuse:
    plugin: true
    wait: true
