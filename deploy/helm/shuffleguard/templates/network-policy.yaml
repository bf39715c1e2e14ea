{{- if and .Values.enabled .Values.networkPolicy.enabled }}
apiVersion: networking.k8s.io/v1
kind: NetworkPolicy
{{ include "shuffleguard.metadata" (list . "shuffleguard") }}
spec:
  podSelector:
    matchLabels: {{ include "shuffleguard.selector" . }}
  policyTypes: [Ingress]
  ingress:
    - ports: [{port: {{ .Values.ports.https }}, protocol: TCP}]
      {{- with .Values.networkPolicy.apiServer }}
      from: {{ toJson . }}
      {{- end }}
    - ports: [{port: {{ .Values.ports.management }}, protocol: TCP}]
      {{- with .Values.networkPolicy.monitoring }}
      from: {{ toJson . }}
      {{- end }}
{{- end }}
