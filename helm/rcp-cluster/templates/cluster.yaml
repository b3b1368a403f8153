{{- include "cluster.check" . -}}
apiVersion: redisclusterplus.io/v1alpha1
kind: RedisClusterPlus
metadata: {{- include "cluster.metadata" (list . (include "cluster.name" .) .Values.annotations) | nindent 2 }}
spec: {{- include "cluster.spec" . | nindent 2 }}
