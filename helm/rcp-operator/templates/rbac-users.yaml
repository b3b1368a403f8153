{{- /* Kubernetes adds these to its own roles. Nobody gets to write a status, which the operator trusts. */}}
{{- if .Values.crds.install }}
{{- $read := list "get" "list" "watch" }}
{{- $write := concat $read (list "create" "update" "patch" "delete") }}
{{- range $role, $verbs := dict "view" $read "edit" $write "admin" (append $write "deletecollection") }}
---
apiVersion: rbac.authorization.k8s.io/v1
kind: ClusterRole
metadata:
  name: redisclusterplus-{{ $role }}
  labels:
    {{- include "rcp.labels" $ | nindent 4 }}
    rbac.authorization.k8s.io/aggregate-to-{{ $role }}: "true"
rules:
  - apiGroups: [redisclusterplus.io]
    resources: [redisclusterpluses, redisclusterplusbackups, redisclusterplusbackupschedules]
    verbs: {{ toJson $verbs }}
  - apiGroups: [redisclusterplus.io]
    resources: [redisclusterpluses/scale]
    verbs: {{ ternary "[get]" "[get, update, patch]" (eq $role "view") }}
  - apiGroups: [redisclusterplus.io]
    resources: [redisclusterpluses/status, redisclusterplusbackups/status, redisclusterplusbackupschedules/status]
    verbs: [get]
{{- end }}
{{- end }}
