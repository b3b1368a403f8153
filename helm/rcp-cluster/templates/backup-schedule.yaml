{{- if .Values.backup.enabled -}}
{{- $spec := include "cluster.given" (omit .Values.backup "enabled" "extraSpec") | fromYaml -}}
apiVersion: redisclusterplus.io/v1alpha1
kind: RedisClusterPlusBackupSchedule
metadata: {{- include "cluster.metadata" (list . (include "cluster.name" .) dict) | nindent 2 }}
spec: {{- mergeOverwrite $spec (.Values.backup.extraSpec | default dict) (dict "cluster" (include "cluster.name" .)) | toYaml | nindent 2 }}
{{- end }}
