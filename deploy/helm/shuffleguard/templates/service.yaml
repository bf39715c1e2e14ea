{{- if .Values.enabled }}
apiVersion: v1
kind: Service
{{ include "shuffleguard.metadata" (list . "shuffleguard") }}
spec:
  selector: {{ include "shuffleguard.selector" . }}
  ports:
    - {name: https, port: 443, targetPort: https}
    - {name: management, port: 9000, targetPort: management}
{{- end }}
