{{- if and .Values.enabled .Values.certManager.enabled }}
apiVersion: cert-manager.io/v1
kind: Issuer
{{ include "shuffleguard.metadata" (list . "shuffleguard-self-signed") }}
spec:
  selfSigned: {}
---
# Long-lived, and renewed with the same key, so that the API server's copy stays good across rotations.
apiVersion: cert-manager.io/v1
kind: Certificate
{{ include "shuffleguard.metadata" (list . "shuffleguard-ca") }}
spec:
  isCA: true
  commonName: shuffleguard-ca
  secretName: shuffleguard-ca
  duration: 87600h
  renewBefore: 8760h
  privateKey: {algorithm: ECDSA, size: 256, rotationPolicy: Never}
  issuerRef: {kind: Issuer, name: shuffleguard-self-signed}
---
apiVersion: cert-manager.io/v1
kind: Issuer
{{ include "shuffleguard.metadata" (list . "shuffleguard-ca") }}
spec:
  ca: {secretName: shuffleguard-ca}
---
# Thirty days, renewed with a new key after twenty. The webhook picks it up without a restart.
apiVersion: cert-manager.io/v1
kind: Certificate
{{ include "shuffleguard.metadata" (list . "shuffleguard-serving") }}
spec:
  secretName: shuffleguard-serving
  dnsNames: [shuffleguard.{{ .Release.Namespace }}.svc]
  usages: [digital signature, server auth]
  duration: 720h
  renewBefore: 240h
  privateKey: {algorithm: ECDSA, size: 256, rotationPolicy: Always}
  issuerRef: {kind: Issuer, name: shuffleguard-ca}
{{- end }}
