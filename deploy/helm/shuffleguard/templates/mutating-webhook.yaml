apiVersion: admissionregistration.k8s.io/v1
kind: MutatingWebhookConfiguration
metadata:
  name: shuffleguard
  labels:
    app.kubernetes.io/name: shuffleguard
  annotations:
    cert-manager.io/inject-ca-from: {{ .Release.Namespace }}/shuffleguard-serving
webhooks:
  # The driver's ConfigMap has no labels, so its content selects it.
  - name: mutate-jobs.shuffleguard.io
    admissionReviewVersions: [v1]
    clientConfig:
      service: {name: shuffleguard, namespace: {{ .Release.Namespace }}, path: /mutate, port: 443}
    failurePolicy: Ignore
    sideEffects: None
    timeoutSeconds: 5
    reinvocationPolicy: IfNeeded
    rules:
      - apiGroups: [""]
        apiVersions: [v1]
        operations: [CREATE, UPDATE]
        resources: [configmaps]
    namespaceSelector:
      matchExpressions:
        - {{ include "shuffleguard.enforcing" . }}
        - key: kubernetes.io/metadata.name
          operator: NotIn
          values: {{ include "shuffleguard.excluded" . }}
    matchConditions:
      - name: spark-driver-conf
        expression: >-
          has(object.data) && 'spark.properties' in object.data &&
          object.data['spark.properties'].contains('spark.kubernetes.submitInDriver')
      - name: new-conf
        expression: >-
          oldObject == null || !has(oldObject.data) || !has(object.data) || object.data != oldObject.data
  # Reinvoked, because kubeflow's webhook replaces affinity and the grace period.
  - name: mutate-pods.shuffleguard.io
    admissionReviewVersions: [v1]
    clientConfig:
      service: {name: shuffleguard, namespace: {{ .Release.Namespace }}, path: /mutate, port: 443}
    failurePolicy: Ignore
    sideEffects: None
    timeoutSeconds: 3
    reinvocationPolicy: IfNeeded
    rules:
      - apiGroups: [""]
        apiVersions: [v1]
        operations: [CREATE]
        resources: [pods]
    namespaceSelector:
      matchExpressions:
        - {{ include "shuffleguard.enforcing" . }}
        - key: kubernetes.io/metadata.name
          operator: NotIn
          values: {{ include "shuffleguard.excluded" . }}
    objectSelector:
      matchExpressions:
        - {key: spark-role, operator: In, values: [driver, executor]}
  # The executors' ConfigMap, which carries the recovery agent where a policy asks for it.
  - name: mutate-executor-confs.shuffleguard.io
    admissionReviewVersions: [v1]
    clientConfig:
      service: {name: shuffleguard, namespace: {{ .Release.Namespace }}, path: /mutate, port: 443}
    failurePolicy: Ignore
    sideEffects: None
    timeoutSeconds: 3
    reinvocationPolicy: IfNeeded
    rules:
      - apiGroups: [""]
        apiVersions: [v1]
        operations: [CREATE]
        resources: [configmaps]
    namespaceSelector:
      matchExpressions:
        - {{ include "shuffleguard.enforcing" . }}
        - key: kubernetes.io/metadata.name
          operator: NotIn
          values: {{ include "shuffleguard.excluded" . }}
    objectSelector:
      matchExpressions:
        - {key: spark-role, operator: In, values: [executor]}
