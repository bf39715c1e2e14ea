# Optional: a nightly cluster audit. Apply it after opt-in or cluster-wide.
apiVersion: kustomize.config.k8s.io/v1beta1
kind: Kustomization
resources:
  - audit.yaml
