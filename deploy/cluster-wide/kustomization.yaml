# Every namespace but the system's and ours is enforced, unless its shuffleguard.io/mode says otherwise.
apiVersion: kustomize.config.k8s.io/v1beta1
kind: Kustomization
resources:
  - ../base
  - ../../certs
patches:
  - path: deployment.yaml
  - path: mutating-webhook.yaml
  - path: validating-webhook.yaml
