# Written by deploy/generate. Edit the chart, and run that.
apiVersion: v1
kind: ServiceAccount
metadata:
  name: shuffleguard-audit
  namespace: shuffleguard
  labels:
    app.kubernetes.io/name: shuffleguard
---
apiVersion: rbac.authorization.k8s.io/v1
kind: ClusterRole
metadata:
  name: shuffleguard-audit
  labels:
    app.kubernetes.io/name: shuffleguard
rules:
  - apiGroups: [""]
    resources: [limitranges, namespaces, nodes, persistentvolumeclaims, persistentvolumes, pods, resourcequotas]
    verbs: [get, list]
  # A running job's conf is in its driver's ConfigMap. This is why the audit has its own account.
  - apiGroups: [""]
    resources: [configmaps]
    verbs: [get]
  - apiGroups: [storage.k8s.io]
    resources: [csinodes, storageclasses]
    verbs: [list]
  - apiGroups: [karpenter.sh]
    resources: [nodepools]
    verbs: [list]
  - apiGroups: [shuffleguard.io]
    resources: [shufflepolicies]
    verbs: [list]
  - apiGroups: [sparkoperator.k8s.io, spark.apache.org]
    resources: [sparkapplications, scheduledsparkapplications, sparkconnects]
    verbs: [list]
---
apiVersion: rbac.authorization.k8s.io/v1
kind: ClusterRoleBinding
metadata:
  name: shuffleguard-audit
  labels:
    app.kubernetes.io/name: shuffleguard
roleRef: {apiGroup: rbac.authorization.k8s.io, kind: ClusterRole, name: shuffleguard-audit}
subjects:
  - {kind: ServiceAccount, name: shuffleguard-audit, namespace: shuffleguard}
---
apiVersion: batch/v1
kind: CronJob
metadata:
  name: shuffleguard-audit
  namespace: shuffleguard
  labels:
    app.kubernetes.io/name: shuffleguard
spec:
  schedule: "17 3 * * *"
  concurrencyPolicy: Forbid
  jobTemplate:
    spec:
      backoffLimit: 1
      activeDeadlineSeconds: 1800
      template:
        metadata:
          labels:
            app.kubernetes.io/component: audit
            app.kubernetes.io/name: shuffleguard
        spec:
          serviceAccountName: shuffleguard-audit
          restartPolicy: Never
          enableServiceLinks: false
          securityContext:
            runAsNonRoot: true
            seccompProfile: {type: RuntimeDefault}
          containers:
            - name: audit
              image: "shuffleguard:0.4.0"
              command: [java, -Xmx256m, -XX:ActiveProcessorCount=2, -XX:+UseSerialGC, -jar, /app/shuffleguard.jar]
              args: [audit, --cluster, --fail-on=never]
              resources:
                requests: {cpu: 250m, memory: 448Mi}
                limits: {memory: 448Mi}
              securityContext:
                allowPrivilegeEscalation: false
                readOnlyRootFilesystem: true
                capabilities: {drop: [ALL]}
              volumeMounts:
                - {name: tmp, mountPath: /tmp}
          volumes:
            - name: tmp
              emptyDir: {sizeLimit: 16Mi}
