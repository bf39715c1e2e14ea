# opt-in: only namespaces labelled shuffleguard.io/mode.
# cluster-wide: every namespace is enforced unless its label says otherwise.
scope: opt-in

# Never reviewed. The release's own namespace is always added.
excludedNamespaces: [kube-system, kube-public, kube-node-lease]

image:
  repository: shuffleguard
  # The chart's appVersion if empty.
  tag: ""
imagePullSecrets: []

replicas: 2
nodeSelector: {}
tolerations: []

# docs/performance.md says how to size these.
jvmFlags:
  - -Xms128m
  - -Xmx128m
  - -XX:ActiveProcessorCount=2
  - -XX:+UseSerialGC
  - -XX:+ExitOnOutOfMemoryError
resources:
  requests: {cpu: 500m, memory: 384Mi}
  limits: {memory: 384Mi}

# A scheduled cluster audit, under an account of its own that may read ConfigMaps.
audit:
  enabled: false
  schedule: "17 3 * * *"
