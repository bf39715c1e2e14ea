# Written by deploy/generate. Edit the chart, and run that.
apiVersion: v1
kind: Service
metadata:
  name: shuffleguard
  namespace: shuffleguard
  labels:
    app.kubernetes.io/name: shuffleguard
spec:
  selector: {app.kubernetes.io/name: shuffleguard, app.kubernetes.io/component: webhook}
  ports:
    - {name: https, port: 443, targetPort: https}
    - {name: management, port: 9000, targetPort: management}
