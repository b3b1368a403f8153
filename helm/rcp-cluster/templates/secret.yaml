{{- if .Values.auth.password -}}
apiVersion: v1
kind: Secret
metadata: {{- include "cluster.metadata" (list . (printf "%s-password" (include "cluster.name" .)) dict) | nindent 2 }}
    redisclusterplus.io/allow-use: "true"
data:
  {{ .Values.auth.secretKey | default "password" | quote }}: {{ .Values.auth.password | b64enc | quote }}
{{- end }}
