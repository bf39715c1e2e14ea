{{- if .Values.enabled }}
apiVersion: v1
kind: ServiceAccount
{{ include "shuffleguard.metadata" (list . "shuffleguard") }}
---
apiVersion: rbac.authorization.k8s.io/v1
kind: ClusterRole
metadata:
  name: shuffleguard
  labels:
    app.kubernetes.io/name: shuffleguard
rules:
  # No ConfigMaps and no Secrets: a conf is seen only while it is under review.
  - apiGroups: [""]
    resources: [namespaces, persistentvolumeclaims, pods]
    verbs: [get, list, watch]
  - apiGroups: [""]
    resources: [limitranges, nodes, resourcequotas]
    verbs: [list, watch]
  - apiGroups: [""]
    resources: [persistentvolumes]
    verbs: [get]
  - apiGroups: [storage.k8s.io]
    resources: [csinodes, storageclasses]
    verbs: [get, list, watch]
  # To remove our scheduling gate from a held executor. The admission policy below allows no more.
  - apiGroups: [""]
    resources: [pods]
    verbs: [patch]
  # To release all held executors once Shuffleguard is switched off.
  - apiGroups: [admissionregistration.k8s.io]
    resources: [mutatingwebhookconfigurations]
    resourceNames: [shuffleguard]
    verbs: [get]
  - apiGroups: [karpenter.sh]
    resources: [nodepools]
    verbs: [list, watch]
  # For the Spark version of a job whose image does not tell it.
  - apiGroups: [sparkoperator.k8s.io, spark.apache.org]
    resources: [sparkapplications]
    verbs: [get]
  - apiGroups: [shuffleguard.io]
    resources: [shufflepolicies]
    verbs: [list, watch]
  - apiGroups: [shuffleguard.io]
    resources: [shufflepolicies/status]
    verbs: [patch]
  - apiGroups: [""]
    resources: [events]
    verbs: [create]
  - apiGroups: [authorization.k8s.io]
    resources: [subjectaccessreviews]
    verbs: [create]
---
apiVersion: rbac.authorization.k8s.io/v1
kind: ClusterRoleBinding
metadata:
  name: shuffleguard
  labels:
    app.kubernetes.io/name: shuffleguard
roleRef: {apiGroup: rbac.authorization.k8s.io, kind: ClusterRole, name: shuffleguard}
subjects:
  - {kind: ServiceAccount, name: shuffleguard, namespace: "{{ .Release.Namespace }}"}
---
apiVersion: admissionregistration.k8s.io/v1
kind: ValidatingAdmissionPolicy
metadata:
  name: shuffleguard-only-its-gate
  labels:
    app.kubernetes.io/name: shuffleguard
spec:
  failurePolicy: Fail
  matchConstraints:
    resourceRules:
      - {apiGroups: [""], apiVersions: [v1], operations: [UPDATE], resources: [pods]}
  matchConditions:
    - name: by-shuffleguard
      expression: request.userInfo.username == 'system:serviceaccount:{{ .Release.Namespace }}:shuffleguard'
  variables:
    - {name: new, expression: dyn(object)}
    - {name: old, expression: dyn(oldObject)}
  validations:
    - message: Shuffleguard may only remove its own scheduling gate
      reason: Forbidden
      expression: |-
        [[variables.new, variables.old], [variables.old, variables.new]].all(pair,
          pair[0].spec.all(field, field == 'schedulingGates' ||
            (field in pair[1].spec && pair[0].spec[field] == pair[1].spec[field])) &&
          ['labels', 'annotations', 'ownerReferences', 'finalizers'].all(field,
            !(field in pair[0].metadata) ||
            (field in pair[1].metadata && pair[0].metadata[field] == pair[1].metadata[field]))) &&
        object.spec.?schedulingGates.orValue([]) ==
          oldObject.spec.?schedulingGates.orValue([]).filter(gate, gate.name != 'shuffleguard.io/volume-cap')
---
apiVersion: admissionregistration.k8s.io/v1
kind: ValidatingAdmissionPolicyBinding
metadata:
  name: shuffleguard-only-its-gate
  labels:
    app.kubernetes.io/name: shuffleguard
spec:
  policyName: shuffleguard-only-its-gate
  validationActions: [Deny]
{{- end }}
