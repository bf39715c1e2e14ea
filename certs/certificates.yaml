# Written by deploy/generate. Edit the chart, and run that.
# Long-lived, and renewed with the same key, so that the API server's copy stays good across rotations.
apiVersion: cert-manager.io/v1
kind: Certificate
metadata:
  name: shuffleguard-ca
  namespace: shuffleguard
  labels:
    app.kubernetes.io/name: shuffleguard
spec:
  isCA: true
  commonName: shuffleguard-ca
  secretName: shuffleguard-ca
  duration: 87600h
  renewBefore: 8760h
  privateKey: {algorithm: ECDSA, size: 256, rotationPolicy: Never}
  issuerRef: {kind: Issuer, name: shuffleguard-self-signed}
---
# Thirty days, renewed with a new key after twenty. The webhook picks it up without a restart.
apiVersion: cert-manager.io/v1
kind: Certificate
metadata:
  name: shuffleguard-serving
  namespace: shuffleguard
  labels:
    app.kubernetes.io/name: shuffleguard
spec:
  secretName: shuffleguard-serving
  dnsNames: [shuffleguard.$(SHUFFLEGUARD_CERT_NAMESPACE).svc]
  usages: [digital signature, server auth]
  duration: 720h
  renewBefore: 240h
  privateKey: {algorithm: ECDSA, size: 256, rotationPolicy: Always}
  issuerRef: {kind: Issuer, name: shuffleguard-ca}
---
apiVersion: cert-manager.io/v1
kind: Issuer
metadata:
  name: shuffleguard-self-signed
  namespace: shuffleguard
  labels:
    app.kubernetes.io/name: shuffleguard
spec:
  selfSigned: {}
---
apiVersion: cert-manager.io/v1
kind: Issuer
metadata:
  name: shuffleguard-ca
  namespace: shuffleguard
  labels:
    app.kubernetes.io/name: shuffleguard
spec:
  ca: {secretName: shuffleguard-ca}
