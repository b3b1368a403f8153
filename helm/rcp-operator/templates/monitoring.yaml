{{- /* Each is made when its kind is there to be made, or when it is asked for outright. */}}
{{- $name := include "rcp.name" . }}
{{- $labels := merge (include "rcp.labels" . | fromYaml) (.Values.monitoring.labels | default dict) }}
{{- if include "rcp.wanted" (list . .Values.monitoring.podMonitor "PodMonitor") }}
apiVersion: monitoring.coreos.com/v1
kind: PodMonitor
metadata:
  name: {{ $name }}
  namespace: {{ .Release.Namespace | quote }}
  labels: {{- toYaml $labels | nindent 4 }}
spec:
  selector:
    matchLabels: {{- include "rcp.selector" . | nindent 6 }}
  podMetricsEndpoints:
    # Its metrics name the namespace of the group that they are about.
    - {port: http, path: /metrics, honorLabels: true}
---
apiVersion: monitoring.coreos.com/v1
kind: PodMonitor
metadata:
  name: {{ $name }}-groups
  namespace: {{ .Release.Namespace | quote }}
  labels: {{- toYaml $labels | nindent 4 }}
spec:
  namespaceSelector:
    {{- with .Values.watchNamespaces }}
    matchNames: {{ toJson . }}
    {{- else }}
    any: true
    {{- end }}
  selector:
    matchExpressions:
      - {key: app.kubernetes.io/name, operator: In, values: [redis-cluster-plus, rcp-proxy]}
  podMetricsEndpoints:
    - port: metrics
      # Pods are scraped by address, and each group has a certificate of its own.
      tlsConfig: {insecureSkipVerify: true}
      relabelings:
        - {sourceLabels: [__meta_kubernetes_pod_label_app_kubernetes_io_instance], targetLabel: cluster}
        - sourceLabels: [__meta_kubernetes_pod_annotation_redisclusterplus_io_metrics_scheme]
          regex: https
          replacement: https
          targetLabel: __scheme__
{{- end }}
{{- if include "rcp.wanted" (list . .Values.monitoring.rules "PrometheusRule") }}
---
apiVersion: monitoring.coreos.com/v1
kind: PrometheusRule
metadata:
  name: {{ $name }}
  namespace: {{ .Release.Namespace | quote }}
  labels: {{- toYaml $labels | nindent 4 }}
spec: {{- .Files.Get "monitoring/alerts.yaml" | nindent 2 }}
{{- end }}
{{- if .Values.monitoring.dashboard }}
---
apiVersion: v1
kind: ConfigMap
metadata:
  name: {{ $name }}-dashboard
  namespace: {{ .Release.Namespace | quote }}
  labels: {{- toYaml (merge (dict "grafana_dashboard" "1") $labels) | nindent 4 }}
data:
  redis-cluster-plus.json: {{ .Files.Get "monitoring/dashboard.json" | quote }}
{{- end }}
