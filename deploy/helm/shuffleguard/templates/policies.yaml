{{- if .Values.enabled }}
{{- range $name, $spec := .Values.policies }}
---
apiVersion: shuffleguard.io/v1alpha1
kind: ShufflePolicy
metadata:
  name: {{ quote $name }}
  labels:
    app.kubernetes.io/name: shuffleguard
spec: {{ toJson $spec }}
{{- end }}
{{- end }}
