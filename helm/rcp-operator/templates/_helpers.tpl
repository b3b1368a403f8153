{{- define "rcp.name" -}}
{{ printf "%s-operator" (.Release.Name | trimSuffix "-operator") }}
{{- end }}

{{- define "rcp.selector" -}}
app.kubernetes.io/name: rcp-operator
app.kubernetes.io/instance: {{ .Release.Name | quote }}
{{- end }}

{{- define "rcp.labels" -}}
{{ include "rcp.selector" . }}
app.kubernetes.io/version: {{ .Chart.AppVersion | quote }}
app.kubernetes.io/managed-by: {{ .Release.Service }}
{{- end }}

{{- define "rcp.subject" -}}
- kind: ServiceAccount
  name: {{ include "rcp.name" . }}
  namespace: {{ .Release.Namespace | quote }}
{{- end }}

{{/* Objects are removed by their owner references, so the operator deletes nothing but pods. */}}
{{- define "rcp.rules" -}}
- apiGroups: [redisclusterplus.io]
  resources: [redisclusterpluses]
  verbs: [get, list, watch, patch]
- apiGroups: [redisclusterplus.io]
  resources: [redisclusterpluses/status]
  verbs: [patch]
- apiGroups: [""]
  resources: [pods]
  verbs: [list, watch, patch, delete]
- apiGroups: [""]
  resources: [services, secrets]
  verbs: [get, list, watch, create, patch]
- apiGroups: [""]
  resources: [events]
  verbs: [list, create]
- apiGroups: [apps]
  resources: [statefulsets]
  verbs: [get, list, watch, create, patch]
- apiGroups: [policy]
  resources: [poddisruptionbudgets]
  verbs: [get, list, watch, create, patch]
{{- end }}
