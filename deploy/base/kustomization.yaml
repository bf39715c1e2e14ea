apiVersion: kustomize.config.k8s.io/v1beta1
kind: Kustomization
resources:
  - namespace.yaml
  - crd.yaml
  - keep-policies.yaml
  - rbac.yaml
  - deployment.yaml
  - mutating-webhook.yaml
  - validating-webhook.yaml
