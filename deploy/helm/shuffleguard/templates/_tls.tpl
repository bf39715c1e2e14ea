{{- define "shuffleguard.secret" -}}
{{- if .Values.certManager.enabled -}}
shuffleguard-serving
{{- else -}}
{{ .Values.tls.existingSecret | default "shuffleguard-generated" }}
{{- end }}
{{- end }}

{{/* The chart's own Secret's data: that of the cluster, or a new pair, made once for all templates. */}}
{{- define "shuffleguard.generated" -}}
{{- if not (hasKey .Values "generated") }}
{{- $data := (lookup "v1" "Secret" .Release.Namespace "shuffleguard-generated").data }}
{{- if not $data }}
{{- $name := printf "shuffleguard.%s.svc" .Release.Namespace }}
{{- $ca := genCA "shuffleguard-ca" 3650 }}
{{- $pair := genSignedCert "shuffleguard" nil (list $name) 3650 $ca }}
{{- $data = dict "ca.crt" (b64enc $ca.Cert) "tls.crt" (b64enc $pair.Cert) "tls.key" (b64enc $pair.Key) }}
{{- end }}
{{- $_ := set .Values "generated" $data }}
{{- end }}
{{- toJson .Values.generated }}
{{- end }}

{{/* In base64. Empty where something else injects it. */}}
{{- define "shuffleguard.caBundle" -}}
{{- if .Values.certManager.enabled }}
{{- else if not .Values.tls.existingSecret }}
{{- get (include "shuffleguard.generated" . | fromJson) "ca.crt" }}
{{- else if .Values.tls.caBundle }}
{{- b64enc .Values.tls.caBundle }}
{{- else }}
{{- $ca := dig "data" "ca.crt" "" (lookup "v1" "Secret" .Release.Namespace .Values.tls.existingSecret) }}
{{- if not (or $ca .Values.webhook.annotations) }}
{{- fail "tls.caBundle is needed, because no ca.crt was found in tls.existingSecret" }}
{{- end }}
{{- $ca }}
{{- end }}
{{- end }}
