{{- define "shuffleguard.webhookMetadata" -}}
metadata:
  name: shuffleguard
  labels:
    app.kubernetes.io/name: shuffleguard
  {{- $annotations := deepCopy .Values.webhook.annotations }}
  {{- if .Values.certManager.enabled }}
  {{- $_ := set $annotations "cert-manager.io/inject-ca-from" (printf "%s/shuffleguard-serving" .Release.Namespace) }}
  {{- end }}
  {{- with $annotations }}
  annotations:
    {{- toYaml . | nindent 4 }}
  {{- end }}
{{- end }}

{{/* Takes the root and a route. */}}
{{- define "shuffleguard.calls" -}}
admissionReviewVersions: [v1]
clientConfig:
  service: {name: shuffleguard, namespace: {{ (first .).Release.Namespace | quote }}, path: {{ last . }}, port: 443}
  {{- with include "shuffleguard.caBundle" (first .) }}
  caBundle: {{ . }}
  {{- end }}
{{- end }}

{{/* The namespaces in some modes. Takes the root, and then the modes; with none, every namespace. */}}
{{- define "shuffleguard.namespaces" -}}
{{- $root := first . -}}
{{- $modes := rest . -}}
namespaceSelector:
  matchExpressions:
    {{- if has (include "shuffleguard.defaultMode" $root) $modes }}
    {{- $others := list "enforce" "warn" "audit" "disabled" }}
    {{- range $modes }}{{ $others = without $others . }}{{ end }}
    - {key: shuffleguard.io/mode, operator: NotIn, values: [{{ join ", " $others }}]}
    {{- else if $modes }}
    - {key: shuffleguard.io/mode, operator: In, values: [{{ join ", " $modes }}]}
    {{- end }}
    - key: kubernetes.io/metadata.name
      operator: NotIn
      values: {{ append $root.Values.excludedNamespaces $root.Release.Namespace | uniq | toJson }}
{{- end }}

{{/* The driver's ConfigMap has no labels, so its content selects it. */}}
{{- define "shuffleguard.driverConfs" -}}
rules:
  - apiGroups: [""]
    apiVersions: [v1]
    operations: [CREATE, UPDATE]
    resources: [configmaps]
matchConditions:
  - name: spark-driver-conf
    expression: >-
      has(object.data) && 'spark.properties' in object.data &&
      object.data['spark.properties'].contains('spark.kubernetes.submitInDriver')
  - name: new-conf
    expression: >-
      oldObject == null || !has(oldObject.data) || !has(object.data) || object.data != oldObject.data
{{- end }}

{{/* New objects of Spark's. Takes a resource, and then roles. */}}
{{- define "shuffleguard.created" -}}
rules:
  - apiGroups: [""]
    apiVersions: [v1]
    operations: [CREATE]
    resources: [{{ first . }}]
objectSelector:
  matchExpressions:
    - {key: spark-role, operator: In, values: [{{ rest . | join ", " }}]}
{{- end }}
