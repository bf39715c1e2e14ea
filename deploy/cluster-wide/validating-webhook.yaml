# Written by deploy/generate. Edit the chart, and run that.
apiVersion: admissionregistration.k8s.io/v1
kind: ValidatingWebhookConfiguration
metadata:
  name: shuffleguard
  labels:
    app.kubernetes.io/name: shuffleguard
  annotations:
    cert-manager.io/inject-ca-from: $(SHUFFLEGUARD_NAMESPACE)/shuffleguard-serving
webhooks:
  # The only one that may fail closed: while Shuffleguard is down, new jobs here then do not start.
  - name: enforce-jobs.shuffleguard.io
    admissionReviewVersions: [v1]
    clientConfig:
      service: {name: shuffleguard, namespace: shuffleguard, path: /validate, port: 443}
    failurePolicy: Fail
    sideEffects: NoneOnDryRun
    timeoutSeconds: 10
    namespaceSelector:
      matchExpressions:
        - {key: shuffleguard.io/mode, operator: NotIn, values: [warn, audit, disabled]}
        - key: kubernetes.io/metadata.name
          operator: NotIn
          values: ["kube-system","kube-public","kube-node-lease","$(SHUFFLEGUARD_NAMESPACE)"]
    rules:
      - apiGroups: [""]
        apiVersions: [v1]
        operations: [CREATE, UPDATE]
        resources: [configmaps]
    matchConditions:
      - name: spark-driver-conf
        expression: >-
          has(object.data) && 'spark.properties' in object.data &&
          object.data['spark.properties'].contains('spark.kubernetes.submitInDriver')
      - name: new-conf
        expression: >-
          oldObject == null || !has(oldObject.data) || !has(object.data) || object.data != oldObject.data
  # The same jobs, in namespaces that never refuse.
  - name: observe-jobs.shuffleguard.io
    admissionReviewVersions: [v1]
    clientConfig:
      service: {name: shuffleguard, namespace: shuffleguard, path: /validate, port: 443}
    failurePolicy: Ignore
    sideEffects: NoneOnDryRun
    timeoutSeconds: 5
    namespaceSelector:
      matchExpressions:
        - {key: shuffleguard.io/mode, operator: In, values: [warn, audit]}
        - key: kubernetes.io/metadata.name
          operator: NotIn
          values: ["kube-system","kube-public","kube-node-lease","$(SHUFFLEGUARD_NAMESPACE)"]
    rules:
      - apiGroups: [""]
        apiVersions: [v1]
        operations: [CREATE, UPDATE]
        resources: [configmaps]
    matchConditions:
      - name: spark-driver-conf
        expression: >-
          has(object.data) && 'spark.properties' in object.data &&
          object.data['spark.properties'].contains('spark.kubernetes.submitInDriver')
      - name: new-conf
        expression: >-
          oldObject == null || !has(oldObject.data) || !has(object.data) || object.data != oldObject.data
  # Never Fail: Spark 4 counts a refused executor as a failed one, and a few end the job.
  - name: enforce-pods.shuffleguard.io
    admissionReviewVersions: [v1]
    clientConfig:
      service: {name: shuffleguard, namespace: shuffleguard, path: /validate, port: 443}
    failurePolicy: Ignore
    sideEffects: NoneOnDryRun
    timeoutSeconds: 3
    namespaceSelector:
      matchExpressions:
        - {key: shuffleguard.io/mode, operator: NotIn, values: [warn, audit, disabled]}
        - key: kubernetes.io/metadata.name
          operator: NotIn
          values: ["kube-system","kube-public","kube-node-lease","$(SHUFFLEGUARD_NAMESPACE)"]
    rules:
      - apiGroups: [""]
        apiVersions: [v1]
        operations: [CREATE]
        resources: [pods]
    objectSelector:
      matchExpressions:
        - {key: spark-role, operator: In, values: [driver, executor]}
    matchConditions:
      # A cluster-mode executor is never refused, so mutate-pods says all there is to say. This is PodReader's test for one.
      - name: may-be-refused
        expression: >-
          object.metadata.labels['spark-role'] == 'driver' || !(
          object.metadata.?ownerReferences[?0].optMap(owner, owner.kind != 'Pod' || owner.name.endsWith('-driver')).orValue(false) ||
          object.spec.containers.exists(container, container.?env.orValue([]).exists(variable,
          variable.name == 'SPARK_DRIVER_URL' && variable.?value.orValue('').contains('-driver-svc.'))))
  # All of Spark's pods, in namespaces that never refuse.
  - name: validate-pods.shuffleguard.io
    admissionReviewVersions: [v1]
    clientConfig:
      service: {name: shuffleguard, namespace: shuffleguard, path: /validate, port: 443}
    failurePolicy: Ignore
    sideEffects: NoneOnDryRun
    timeoutSeconds: 3
    namespaceSelector:
      matchExpressions:
        - {key: shuffleguard.io/mode, operator: In, values: [warn, audit]}
        - key: kubernetes.io/metadata.name
          operator: NotIn
          values: ["kube-system","kube-public","kube-node-lease","$(SHUFFLEGUARD_NAMESPACE)"]
    rules:
      - apiGroups: [""]
        apiVersions: [v1]
        operations: [CREATE]
        resources: [pods]
    objectSelector:
      matchExpressions:
        - {key: spark-role, operator: In, values: [driver, executor]}
  # Both operators' resources, so that kubectl apply answers at once.
  - name: validate-applications.shuffleguard.io
    admissionReviewVersions: [v1]
    clientConfig:
      service: {name: shuffleguard, namespace: shuffleguard, path: /validate, port: 443}
    failurePolicy: Ignore
    sideEffects: NoneOnDryRun
    timeoutSeconds: 5
    namespaceSelector:
      matchExpressions:
        - {key: shuffleguard.io/mode, operator: NotIn, values: [disabled]}
        - key: kubernetes.io/metadata.name
          operator: NotIn
          values: ["kube-system","kube-public","kube-node-lease","$(SHUFFLEGUARD_NAMESPACE)"]
    rules:
      - apiGroups: [sparkoperator.k8s.io]
        apiVersions: ["*"]
        operations: [CREATE, UPDATE]
        resources: [sparkapplications, scheduledsparkapplications, sparkconnects]
      - apiGroups: [spark.apache.org]
        apiVersions: ["*"]
        operations: [CREATE, UPDATE]
        resources: [sparkapplications]
    matchConditions:
      - name: new-spec
        expression: >-
          oldObject == null || !has(object.spec) || !has(oldObject.spec) || object.spec != oldObject.spec
  # A mistyped mode would otherwise switch Shuffleguard off without a word.
  - name: validate-namespaces.shuffleguard.io
    admissionReviewVersions: [v1]
    clientConfig:
      service: {name: shuffleguard, namespace: shuffleguard, path: /validate, port: 443}
    failurePolicy: Ignore
    sideEffects: NoneOnDryRun
    timeoutSeconds: 3
    namespaceSelector:
      matchExpressions:
        - key: kubernetes.io/metadata.name
          operator: NotIn
          values: ["kube-system","kube-public","kube-node-lease","$(SHUFFLEGUARD_NAMESPACE)"]
    rules:
      - apiGroups: [""]
        apiVersions: [v1]
        operations: [CREATE, UPDATE]
        resources: [namespaces]
    matchConditions:
      - name: has-shuffleguard-label
        expression: >-
          has(object.metadata.labels) &&
          object.metadata.labels.exists(key, key.startsWith('shuffleguard.io/'))
