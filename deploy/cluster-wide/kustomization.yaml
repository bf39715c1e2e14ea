# Every namespace but the system's and ours is enforced, unless its shuffleguard.io/mode says otherwise.
apiVersion: kustomize.config.k8s.io/v1beta1
kind: Kustomization
resources:
  - ../base
  - ../../certs
patches:
  - target: {kind: Deployment}
    patch: |
      - {op: test, path: /spec/template/spec/containers/0/args/4, value: --default-mode=disabled}
      - {op: replace, path: /spec/template/spec/containers/0/args/4, value: --default-mode=enforce}
  - target: {kind: MutatingWebhookConfiguration}
    patch: |
      - op: replace
        path: /webhooks/0/namespaceSelector/matchExpressions/0
        value: {key: shuffleguard.io/mode, operator: NotIn, values: [warn, audit, disabled]}
      - op: replace
        path: /webhooks/1/namespaceSelector/matchExpressions/0
        value: {key: shuffleguard.io/mode, operator: NotIn, values: [warn, audit, disabled]}
      - op: replace
        path: /webhooks/2/namespaceSelector/matchExpressions/0
        value: {key: shuffleguard.io/mode, operator: NotIn, values: [warn, audit, disabled]}
  - target: {kind: ValidatingWebhookConfiguration}
    patch: |
      - op: replace
        path: /webhooks/0/namespaceSelector/matchExpressions/0
        value: {key: shuffleguard.io/mode, operator: NotIn, values: [warn, audit, disabled]}
      - op: replace
        path: /webhooks/2/namespaceSelector/matchExpressions/0
        value: {key: shuffleguard.io/mode, operator: NotIn, values: [disabled]}
      - op: replace
        path: /webhooks/3/namespaceSelector/matchExpressions/0
        value: {key: shuffleguard.io/mode, operator: NotIn, values: [disabled]}
