{{- /* Backups are deleted by retention, and patched for their finalizer. The Jobs themselves have no rights. */}}
{{- $kind := ternary "ClusterRole" "Role" (empty .Values.watchNamespaces) }}
{{- $role := printf "%s-%s-backup" (include "rcp.name" .) .Release.Namespace }}
{{- range .Values.watchNamespaces | default (list "") }}
---
apiVersion: rbac.authorization.k8s.io/v1
kind: {{ $kind }}
metadata:
  name: {{ $role }}
  {{- with . }}
  namespace: {{ . | quote }}
  {{- end }}
  labels: {{- include "rcp.labels" $ | nindent 4 }}
rules:
  - apiGroups: [redisclusterplus.io]
    resources: [redisclusterplusbackups]
    verbs: [get, list, watch, create, patch, delete]
  - apiGroups: [redisclusterplus.io]
    resources: [redisclusterplusbackupschedules]
    verbs: [list, watch]
  - apiGroups: [redisclusterplus.io]
    resources: [redisclusterplusbackups/status, redisclusterplusbackupschedules/status]
    verbs: [update]
  - apiGroups: [batch]
    resources: [jobs]
    verbs: [list, create, delete]
---
apiVersion: rbac.authorization.k8s.io/v1
kind: {{ $kind }}Binding
metadata:
  name: {{ $role }}
  {{- with . }}
  namespace: {{ . | quote }}
  {{- end }}
  labels: {{- include "rcp.labels" $ | nindent 4 }}
roleRef: {apiGroup: rbac.authorization.k8s.io, kind: {{ $kind }}, name: {{ $role }}}
subjects: {{- include "rcp.subject" $ | nindent 2 }}
{{- end }}
