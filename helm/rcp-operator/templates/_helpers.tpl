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

{{- define "rcp.operatorImage" -}}
{{ printf "%s/%s:%s" .Values.registry .Values.operator.image.repository (.Values.operator.image.tag | default .Chart.AppVersion) | quote }}
{{- end }}

{{/* Takes the chart, a value that is true, false or "auto", and a kind of the Prometheus Operator. */}}
{{- define "rcp.wanted" -}}
{{- $value := toString (index . 1) }}
{{- $served := (first .).Capabilities.APIVersions.Has (printf "monitoring.coreos.com/v1/%s" (last .)) }}
{{- if or (eq $value "true") (and (eq $value "auto") $served) }}yes{{ end }}
{{- end }}

{{/*
The operator deletes a claim when it has scaled its member away. It creates pods and claims only while it adds volumes to a
running group. It never deletes a Secret or a ConfigMap, and rights-policy.yaml sees to that. It has the verb because some
clusters, such as OpenShift, let only those change an object's owners who have it.
*/}}
{{- define "rcp.rules" -}}
- apiGroups: [redisclusterplus.io]
  resources: [redisclusterpluses]
  verbs: [get, list, watch, patch]
- apiGroups: [redisclusterplus.io]
  resources: [redisclusterpluses/status]
  verbs: [patch]
- apiGroups: [""]
  resources: [namespaces]
  verbs: [get]
- apiGroups: [""]
  resources: [pods]
  verbs: [list, watch, create, patch, delete]
- apiGroups: [""]
  resources: [pods/resize]
  verbs: [patch]
- apiGroups: [""]
  resources: [secrets, configmaps]
  verbs: [get, list, watch, create, patch, delete]
- apiGroups: [""]
  resources: [services]
  verbs: [get, list, watch, create, patch, delete]
- apiGroups: [""]
  resources: [persistentvolumeclaims]
  verbs: [list, watch, create, patch, delete]
- apiGroups: [""]
  resources: [serviceaccounts]
  verbs: [get, list, watch]
- apiGroups: [""]
  resources: [events]
  verbs: [list, create]
- apiGroups: [apps]
  resources: [statefulsets, deployments]
  verbs: [get, list, watch, create, patch, delete]
- apiGroups: [networking.k8s.io]
  resources: [networkpolicies]
  verbs: [get, list, watch, create, patch, delete]
- apiGroups: [policy]
  resources: [poddisruptionbudgets]
  verbs: [get, list, watch, create, patch, delete]
{{- end }}
