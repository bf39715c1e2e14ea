# "kubectl delete -k" would take the CRD, and every policy with it. This refuses that one deletion. The
# finalizers keep it in force however often the command runs; having met an error, kubectl does not wait for them.
apiVersion: admissionregistration.k8s.io/v1
kind: ValidatingAdmissionPolicy
metadata:
  name: shuffleguard-keep-policies
  labels:
    app.kubernetes.io/name: shuffleguard
  annotations:
    argocd.argoproj.io/sync-options: Prune=false,Delete=false
    kustomize.toolkit.fluxcd.io/prune: disabled
  finalizers: [shuffleguard.io/keep-policies]
spec:
  matchConstraints:
    resourceRules:
      - apiGroups: [apiextensions.k8s.io]
        apiVersions: [v1]
        operations: [DELETE]
        resources: [customresourcedefinitions]
        resourceNames: [shufflepolicies.shuffleguard.io]
  validations:
    - expression: "false"
      reason: Forbidden
      message: >-
        the CRD was kept, because it holds your policies. To lose them, first remove the finalizer of the
        ValidatingAdmissionPolicy shuffleguard-keep-policies
---
apiVersion: admissionregistration.k8s.io/v1
kind: ValidatingAdmissionPolicyBinding
metadata:
  name: shuffleguard-keep-policies
  labels:
    app.kubernetes.io/name: shuffleguard
  annotations:
    argocd.argoproj.io/sync-options: Prune=false,Delete=false
    kustomize.toolkit.fluxcd.io/prune: disabled
  finalizers: [shuffleguard.io/keep-policies]
spec:
  policyName: shuffleguard-keep-policies
  validationActions: [Deny]
