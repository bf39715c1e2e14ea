{{- if and .Values.enabled .Values.webhook.enabled }}
apiVersion: admissionregistration.k8s.io/v1
kind: ValidatingWebhookConfiguration
{{ include "shuffleguard.webhookMetadata" . }}
webhooks:
  # The only one that may fail closed: while Shuffleguard is down, new jobs here then do not start.
  - name: enforce-jobs.shuffleguard.io
    {{- include "shuffleguard.calls" (list . "/validate") | nindent 4 }}
    failurePolicy: {{ .Values.webhook.failurePolicy }}
    sideEffects: NoneOnDryRun
    timeoutSeconds: 10
    {{- include "shuffleguard.namespaces" (list . "enforce") | nindent 4 }}
    {{- include "shuffleguard.driverConfs" . | nindent 4 }}
  # The same jobs, in namespaces that never refuse.
  - name: observe-jobs.shuffleguard.io
    {{- include "shuffleguard.calls" (list . "/validate") | nindent 4 }}
    failurePolicy: Ignore
    sideEffects: NoneOnDryRun
    timeoutSeconds: 5
    {{- include "shuffleguard.namespaces" (list . "warn" "audit") | nindent 4 }}
    {{- include "shuffleguard.driverConfs" . | nindent 4 }}
  # Never Fail: Spark 4 counts a refused executor as a failed one, and a few end the job.
  - name: enforce-pods.shuffleguard.io
    {{- include "shuffleguard.calls" (list . "/validate") | nindent 4 }}
    failurePolicy: Ignore
    sideEffects: NoneOnDryRun
    timeoutSeconds: 3
    {{- include "shuffleguard.namespaces" (list . "enforce") | nindent 4 }}
    {{- include "shuffleguard.created" (list "pods" "driver" "executor") | nindent 4 }}
    matchConditions:
      # A cluster-mode executor is never refused, so mutate-pods says all there is to say. This is PodReader's test for one.
      - name: may-be-refused
        expression: >-
          object.metadata.labels['spark-role'] == 'driver' || !(
          object.metadata.?ownerReferences[?0].optMap(owner, owner.kind != 'Pod' || owner.name.endsWith('-driver')).orValue(false) ||
          object.spec.containers.exists(container, container.?env.orValue([]).exists(variable,
          variable.name == 'SPARK_DRIVER_URL' && variable.?value.orValue('').contains('-driver-svc.'))))
  # All of Spark's pods, in namespaces that never refuse.
  - name: validate-pods.shuffleguard.io
    {{- include "shuffleguard.calls" (list . "/validate") | nindent 4 }}
    failurePolicy: Ignore
    sideEffects: NoneOnDryRun
    timeoutSeconds: 3
    {{- include "shuffleguard.namespaces" (list . "warn" "audit") | nindent 4 }}
    {{- include "shuffleguard.created" (list "pods" "driver" "executor") | nindent 4 }}
  # Both operators' resources, so that kubectl apply answers at once.
  - name: validate-applications.shuffleguard.io
    {{- include "shuffleguard.calls" (list . "/validate") | nindent 4 }}
    failurePolicy: Ignore
    sideEffects: NoneOnDryRun
    timeoutSeconds: 5
    {{- include "shuffleguard.namespaces" (list . "enforce" "warn" "audit") | nindent 4 }}
    rules:
      - apiGroups: [sparkoperator.k8s.io]
        apiVersions: ["*"]
        operations: [CREATE, UPDATE]
        resources: [sparkapplications, scheduledsparkapplications, sparkconnects]
      - apiGroups: [spark.apache.org]
        apiVersions: ["*"]
        operations: [CREATE, UPDATE]
        resources: [sparkapplications]
    matchConditions:
      - name: new-spec
        expression: >-
          oldObject == null || !has(object.spec) || !has(oldObject.spec) || object.spec != oldObject.spec
  # A mistyped mode would otherwise switch Shuffleguard off without a word.
  - name: validate-namespaces.shuffleguard.io
    {{- include "shuffleguard.calls" (list . "/validate") | nindent 4 }}
    failurePolicy: Ignore
    sideEffects: NoneOnDryRun
    timeoutSeconds: 3
    {{- include "shuffleguard.namespaces" (list .) | nindent 4 }}
    rules:
      - apiGroups: [""]
        apiVersions: [v1]
        operations: [CREATE, UPDATE]
        resources: [namespaces]
    matchConditions:
      - name: has-shuffleguard-label
        expression: >-
          has(object.metadata.labels) &&
          object.metadata.labels.exists(key, key.startsWith('shuffleguard.io/'))
{{- end }}
