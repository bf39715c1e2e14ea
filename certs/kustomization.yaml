apiVersion: kustomize.config.k8s.io/v1beta1
kind: Kustomization
resources:
  - certificates.yaml
# As in deploy/base. It has a name of its own, so that this folder also builds alone.
vars:
  - name: SHUFFLEGUARD_CERT_NAMESPACE
    objref: {apiVersion: cert-manager.io/v1, kind: Certificate, name: shuffleguard-serving}
    fieldref: {fieldPath: metadata.namespace}
configurations:
  - references.yaml
