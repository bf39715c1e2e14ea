# Puts the experimental recovery agent into jobs that shuffle on on-demand block claims, so that a lost
# executor's map tasks need not run again. It is code in your JVMs: read docs/recovery.md first.
apiVersion: shuffleguard.io/v1alpha1
kind: ShufflePolicy
metadata:
  name: recovery
spec:
  recovery:
    enabled: true
    maxWait: 10m
