{{- /* The operator lists what is offered to tenants on its own ServiceAccount, for rights-policy.yaml. */}}
{{- $name := include "rcp.name" . }}
apiVersion: rbac.authorization.k8s.io/v1
kind: Role
metadata:
  name: {{ $name }}-offers
  namespace: {{ .Release.Namespace | quote }}
  labels: {{- include "rcp.labels" . | nindent 4 }}
rules:
  - apiGroups: [""]
    resources: [serviceaccounts]
    resourceNames: [{{ $name }}]
    verbs: [get, patch]
---
apiVersion: rbac.authorization.k8s.io/v1
kind: RoleBinding
metadata:
  name: {{ $name }}-offers
  namespace: {{ .Release.Namespace | quote }}
  labels: {{- include "rcp.labels" . | nindent 4 }}
roleRef: {apiGroup: rbac.authorization.k8s.io, kind: Role, name: {{ $name }}-offers}
subjects: {{- include "rcp.subject" . | nindent 2 }}
