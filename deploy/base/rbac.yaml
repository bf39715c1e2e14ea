apiVersion: v1
kind: ServiceAccount
metadata:
  name: shuffleguard
  namespace: shuffleguard
  labels:
    app.kubernetes.io/name: shuffleguard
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
    resources: [nodes, resourcequotas]
    verbs: [list, watch]
  - apiGroups: [""]
    resources: [persistentvolumes]
    verbs: [get]
  - apiGroups: [storage.k8s.io]
    resources: [csinodes, storageclasses]
    verbs: [get, list, watch]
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
  - {kind: ServiceAccount, name: shuffleguard, namespace: shuffleguard}
