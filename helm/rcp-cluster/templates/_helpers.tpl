{{- define "cluster.name" -}}
{{ .Values.fullnameOverride | default .Release.Name }}
{{- end }}

{{/* Takes the chart, an object's name and its annotations. */}}
{{- define "cluster.metadata" -}}
{{- $chart := first . }}
{{- $annotations := deepCopy (last . | default dict) }}
{{- if $chart.Values.keepOnUninstall }}
{{- $_ := set $annotations "helm.sh/resource-policy" "keep" }}
{{- end }}
{{- $labels := dict "app.kubernetes.io/name" $chart.Chart.Name "app.kubernetes.io/instance" $chart.Release.Name "app.kubernetes.io/managed-by" $chart.Release.Service -}}
name: {{ index . 1 | quote }}
namespace: {{ $chart.Release.Namespace | quote }}
{{- with $annotations }}
annotations: {{- toYaml . | nindent 2 }}
{{- end }}
labels: {{- toYaml (merge $labels ($chart.Values.commonLabels | default dict)) | nindent 2 }}
{{- end }}

{{/* The entries of a map that are set, as YAML. A false or a zero counts as set. */}}
{{- define "cluster.given" -}}
{{- $given := dict }}
{{- range $key, $value := . }}
{{- if or $value (has (kindOf $value) (list "bool" "int" "int64" "float64")) }}
{{- $_ := set $given $key $value }}
{{- end }}
{{- end }}
{{- toYaml $given }}
{{- end }}

{{/* Refuses values that contradict each other, or that would be ignored without a word. */}}
{{- define "cluster.check" -}}
{{- with .Values }}
{{- if and .auth.password .auth.existingSecret }}
{{- fail "auth.password and auth.existingSecret are both set. Give only one of them." }}
{{- end }}
{{- if and (not .auth.enabled) (or .auth.password .auth.existingSecret) }}
{{- fail "auth.enabled is false, so the password that is given would protect nothing. Remove one of the two." }}
{{- end }}
{{- if and .auth.secretKey (not (or .auth.password .auth.existingSecret)) }}
{{- fail "auth.secretKey names a key of auth.existingSecret, which is not set." }}
{{- end }}
{{- if and .tls.enabled (not .tls.existingSecret) }}
{{- fail "tls.enabled needs tls.existingSecret: the name of a Secret with tls.crt, tls.key and ca.crt." }}
{{- end }}
{{- if and (not .tls.enabled) (or .tls.existingSecret .tls.clientCertificates) }}
{{- fail "tls has settings, but tls.enabled is false, so nothing would be encrypted. Set tls.enabled to true." }}
{{- end }}
{{- if and .backup.enabled (eq (empty (.backup.destination).s3) (empty (.backup.destination).volume)) }}
{{- fail "backup.enabled needs exactly one of backup.destination.s3 and backup.destination.volume." }}
{{- end }}
{{- end }}
{{- end }}

{{/*
The group's spec.storage, as YAML. Chart 0.2.0 had other defaults for the size and the mode, and an upgrade must not
change them. In a group that had no volumes the operator has written "enabled: false", which Helm leaves alone.
*/}}
{{- define "cluster.storage" -}}
{{- $given := .Values.persistence }}
{{- if eq (toString $given.enabled) "false" }}
enabled: false
{{- else }}
{{- $storage := include "cluster.given" (merge (dict "storageClassName" $given.storageClass) (pick $given "enabled" "size" "mode")) | fromYaml }}
{{- if $given.deleteWithResource }}
{{- $_ := set $storage "deleteWithResource" true }}
{{- end }}
{{- if and $given.enabled .Release.IsUpgrade }}
{{- $running := lookup "redisclusterplus.io/v1alpha1" "RedisClusterPlus" .Release.Namespace (include "cluster.name" .) }}
{{- $storage = merge $storage (pick (dig "spec" "storage" dict $running) "size" "mode") }}
{{- end }}
{{- toYaml $storage }}
{{- end }}
{{- end }}

{{/* The group's spec, as YAML. */}}
{{- define "cluster.spec" -}}
{{- $name := include "cluster.name" . }}
{{- with .Values }}
{{- $secret := .auth.password | empty | ternary .auth.existingSecret (printf "%s-password" $name) }}
{{- $auth := include "cluster.given" (merge (dict "secretName" $secret) (pick .auth "secretKey" "defaultUserRules" "users")) | fromYaml }}
{{- if not .auth.enabled }}
{{- $_ := set $auth "enabled" false }}
{{- end }}
{{- $pod := include "cluster.given" (dict
  "metadata" (include "cluster.given" (dict "labels" .podLabels "annotations" .podAnnotations) | fromYaml)
  "spec" (include "cluster.given" (pick . "nodeSelector" "tolerations" "affinity") | fromYaml)) | fromYaml }}
{{- $spec := include "cluster.given" (merge (pick . "image" "replicas" "resources" "config" "services") (dict
  "auth" $auth
  "service" (include "cluster.given" .service | fromYaml)
  "podTemplate" (mergeOverwrite $pod (.podTemplate | default dict)))) | fromYaml }}
{{- if gt (int .shards) 1 }}
{{- $_ := set $spec "shards" .shards }}
{{- end }}
{{- with include "cluster.storage" $ | fromYaml }}
{{- $_ := set $spec "storage" . }}
{{- end }}
{{- with .tls }}{{ if .enabled }}
{{- $_ := set $spec "tls" (include "cluster.given" (dict "secretName" .existingSecret "clientCertificates" .clientCertificates) | fromYaml) }}
{{- end }}{{ end }}
{{- range $section, $fields := pick . "proxy" "networkPolicy" }}{{ if $fields.enabled }}
{{- $_ := set $spec $section (include "cluster.given" (omit $fields "enabled") | fromYaml) }}
{{- end }}{{ end }}
{{- toYaml (mergeOverwrite $spec (.extraSpec | default dict)) }}
{{- end }}
{{- end }}
