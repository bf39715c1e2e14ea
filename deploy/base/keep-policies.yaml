# "kubectl delete -k" would take the CRD, and every policy with it. This refuses that one deletion,
# and is itself removed by the same command.
apiVersion: admissionregistration.k8s.io/v1
kind: ValidatingAdmissionPolicy
metadata:
  name: shuffleguard-keep-policies
  labels:
    app.kubernetes.io/name: shuffleguard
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
        the CRD was kept, because it holds your policies. To lose them, delete it again once
        Shuffleguard is removed
---
apiVersion: admissionregistration.k8s.io/v1
kind: ValidatingAdmissionPolicyBinding
metadata:
  name: shuffleguard-keep-policies
  labels:
    app.kubernetes.io/name: shuffleguard
spec:
  policyName: shuffleguard-keep-policies
  validationActions: [Deny]
