{{- if and .Values.enabled (not .Values.certManager.enabled) (not .Values.tls.existingSecret) }}
apiVersion: v1
kind: Secret
{{ include "shuffleguard.metadata" (list . "shuffleguard-generated") }}
type: kubernetes.io/tls
data: {{ include "shuffleguard.generated" . }}
{{- end }}
{{- if and .Values.enabled .Values.clientCertificate.ca }}
---
apiVersion: v1
kind: ConfigMap
{{ include "shuffleguard.metadata" (list . "shuffleguard-client-ca") }}
data:
  ca.crt: {{ toJson .Values.clientCertificate.ca }}
{{- end }}
