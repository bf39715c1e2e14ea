{{- define "shuffleguard.excluded" -}}
{{ append .Values.excludedNamespaces .Release.Namespace | uniq | toJson }}
{{- end }}

{{- define "shuffleguard.enforcing" -}}
{{- if eq .Values.scope "cluster-wide" -}}
{key: shuffleguard.io/mode, operator: NotIn, values: [warn, audit, disabled]}
{{- else -}}
{key: shuffleguard.io/mode, operator: In, values: [enforce]}
{{- end }}
{{- end }}

{{- define "shuffleguard.active" -}}
{{- if eq .Values.scope "cluster-wide" -}}
{key: shuffleguard.io/mode, operator: NotIn, values: [disabled]}
{{- else -}}
{key: shuffleguard.io/mode, operator: In, values: [enforce, warn, audit]}
{{- end }}
{{- end }}

{{- define "shuffleguard.scheduling" -}}
{{- range $field := list "imagePullSecrets" "nodeSelector" "tolerations" }}
{{- with get $.Values $field }}
{{ $field }}: {{ toJson . }}
{{- end }}
{{- end }}
{{- end }}
