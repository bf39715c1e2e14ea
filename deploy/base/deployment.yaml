apiVersion: apps/v1
kind: Deployment
metadata:
  name: shuffleguard
  namespace: shuffleguard
  labels:
    app.kubernetes.io/name: shuffleguard
spec:
  replicas: 2
  minReadySeconds: 5
  strategy:
    rollingUpdate: {maxUnavailable: 0, maxSurge: 1}
  selector:
    matchLabels: {app.kubernetes.io/name: shuffleguard, app.kubernetes.io/component: webhook}
  template:
    metadata:
      labels: {app.kubernetes.io/name: shuffleguard, app.kubernetes.io/component: webhook}
    spec:
      serviceAccountName: shuffleguard
      priorityClassName: shuffleguard
      # The drain delay, then 10 s for requests in flight, and some to spare.
      terminationGracePeriodSeconds: 30
      enableServiceLinks: false
      securityContext:
        runAsNonRoot: true
        runAsUser: 65532
        runAsGroup: 65532
        seccompProfile: {type: RuntimeDefault}
      topologySpreadConstraints:
        - topologyKey: kubernetes.io/hostname
          maxSkew: 1
          whenUnsatisfiable: DoNotSchedule
          nodeTaintsPolicy: Honor
          matchLabelKeys: [pod-template-hash]
          labelSelector:
            matchLabels: {app.kubernetes.io/name: shuffleguard, app.kubernetes.io/component: webhook}
      containers:
        - name: shuffleguard
          image: shuffleguard:0.2.0
          # docs/performance.md has the measurements behind these flags and the resources.
          command:
            - java
            - -Xms128m
            - -Xmx128m
            # Without it, threads and buffers grow with the node's cores, past the memory limit.
            - -XX:ActiveProcessorCount=2
            - -XX:+UseSerialGC
            - -XX:+ExitOnOutOfMemoryError
            - -jar
            - /app/shuffleguard.jar
          args:
            - serve
            - --tls-cert=/tls/tls.crt
            - --tls-key=/tls/tls.key
            - --drain-delay=10
            - --default-mode=disabled
          env:
            # glibc would keep eight pools of freed memory for each core of the node.
            - {name: MALLOC_ARENA_MAX, value: "2"}
          ports:
            - {name: https, containerPort: 8443}
            - {name: management, containerPort: 9000}
          startupProbe:
            httpGet: {path: /q/health/live, port: management}
            periodSeconds: 2
            failureThreshold: 60
          readinessProbe:
            httpGet: {path: /q/health/ready, port: management}
            periodSeconds: 2
            timeoutSeconds: 2
          livenessProbe:
            httpGet: {path: /q/health/live, port: management}
            timeoutSeconds: 5
            failureThreshold: 6
          resources:
            requests: {cpu: 500m, memory: 384Mi}
            limits: {memory: 384Mi}
          securityContext:
            allowPrivilegeEscalation: false
            readOnlyRootFilesystem: true
            capabilities: {drop: [ALL]}
          volumeMounts:
            - {name: tls, mountPath: /tls, readOnly: true}
            - {name: tmp, mountPath: /tmp}
      volumes:
        - name: tls
          secret: {secretName: shuffleguard-serving}
        - name: tmp
          emptyDir: {sizeLimit: 16Mi}
---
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
---
apiVersion: policy/v1
kind: PodDisruptionBudget
metadata:
  name: shuffleguard
  namespace: shuffleguard
  labels:
    app.kubernetes.io/name: shuffleguard
spec:
  maxUnavailable: 1
  unhealthyPodEvictionPolicy: AlwaysAllow
  selector:
    matchLabels: {app.kubernetes.io/name: shuffleguard, app.kubernetes.io/component: webhook}
---
apiVersion: scheduling.k8s.io/v1
kind: PriorityClass
metadata:
  name: shuffleguard
  labels:
    app.kubernetes.io/name: shuffleguard
description: Spark jobs wait for Shuffleguard, so they must not be able to preempt it.
value: 1000000
