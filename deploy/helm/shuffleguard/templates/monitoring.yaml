{{- if and .Values.enabled .Values.serviceMonitor.enabled }}
apiVersion: monitoring.coreos.com/v1
kind: ServiceMonitor
{{ include "shuffleguard.metadata" (list . "shuffleguard") }}
    {{- range $key, $value := omit .Values.serviceMonitor.labels "app.kubernetes.io/name" }}
    {{ quote $key }}: {{ quote $value }}
    {{- end }}
spec:
  selector:
    matchLabels: {app.kubernetes.io/name: shuffleguard}
  endpoints:
    - {port: management, path: /q/metrics}
---
apiVersion: monitoring.coreos.com/v1
kind: PrometheusRule
{{ include "shuffleguard.metadata" (list . "shuffleguard") }}
    {{- range $key, $value := omit .Values.serviceMonitor.labels "app.kubernetes.io/name" }}
    {{ quote $key }}: {{ quote $value }}
    {{- end }}
spec:
  {{- .Files.Get "files/alerts.yaml" | trim | nindent 2 }}
---
apiVersion: v1
kind: ConfigMap
{{ include "shuffleguard.metadata" (list . "shuffleguard-dashboard") }}
    grafana_dashboard: "1"
data:
  shuffleguard.json: {{ .Files.Get "files/dashboard.json" | toJson }}
{{- end }}
