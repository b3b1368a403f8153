{{- if and (dig "disruptionBudget" true .Values.operator) (gt (int .Values.operator.replicas) 1) }}
apiVersion: policy/v1
kind: PodDisruptionBudget
metadata:
  name: {{ include "rcp.name" . }}
  namespace: {{ .Release.Namespace | quote }}
  labels: {{- include "rcp.labels" . | nindent 4 }}
spec:
  maxUnavailable: 1
  unhealthyPodEvictionPolicy: AlwaysAllow
  selector:
    matchLabels: {{- include "rcp.selector" . | nindent 6 }}
{{- end }}
