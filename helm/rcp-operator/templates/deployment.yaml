apiVersion: apps/v1
kind: Deployment
metadata:
  name: {{ include "rcp.name" . }}
  namespace: {{ .Release.Namespace | quote }}
  labels: {{- include "rcp.labels" . | nindent 4 }}
spec:
  replicas: {{ .Values.operator.replicas }}
  selector:
    matchLabels: {{- include "rcp.selector" . | nindent 6 }}
  template:
    metadata:
      labels: {{- include "rcp.labels" . | nindent 8 }}
      {{- $evictable := dict "cluster-autoscaler.kubernetes.io/safe-to-evict" "true" }}
      annotations: {{- merge (dict) (.Values.operator.podAnnotations | default dict) $evictable | toYaml | nindent 8 }}
    spec:
      serviceAccountName: {{ include "rcp.name" . }}
      enableServiceLinks: false
      {{- with .Values.imagePullSecrets }}
      imagePullSecrets:
        {{- range . }}
        - name: {{ . | quote }}
        {{- end }}
      {{- end }}
      {{- with .Values.operator.priorityClassName }}
      priorityClassName: {{ . | quote }}
      {{- end }}
      {{- with .Values.operator.nodeSelector }}
      nodeSelector: {{- toYaml . | nindent 8 }}
      {{- end }}
      {{- with .Values.operator.tolerations }}
      tolerations: {{- toYaml . | nindent 8 }}
      {{- end }}
      # On one node, both pods could be lost with the master that they should replace.
      topologySpreadConstraints:
        - topologyKey: kubernetes.io/hostname
          maxSkew: 1
          whenUnsatisfiable: DoNotSchedule
          nodeTaintsPolicy: Honor
          matchLabelKeys: [pod-template-hash]
          labelSelector:
            matchLabels: {{- include "rcp.selector" . | nindent 14 }}
      securityContext:
        runAsNonRoot: true
        seccompProfile: {type: RuntimeDefault}
      containers:
        - name: operator
          image: {{ include "rcp.operatorImage" . }}
          imagePullPolicy: {{ .Values.imagePullPolicy }}
          env:
            - name: RCP_REDIS_IMAGE
              value: {{ .Values.redis.image | quote }}
            - name: RCP_SIDECAR_IMAGE
              {{- with .Values.sync.image }}
              value: {{ printf "%s/%s:%s" $.Values.registry .repository (required "sync.image.tag must be set" .tag) | quote }}
              {{- end }}
            - name: RCP_PROXY_IMAGE
              {{- with .Values.proxy.image }}
              value: {{ printf "%s/%s:%s" $.Values.registry .repository (required "proxy.image.tag must be set" .tag) | quote }}
              {{- end }}
            - name: RCP_OPERATOR_IMAGE
              value: {{ include "rcp.operatorImage" . }}
            - name: RCP_PULL_POLICY
              value: {{ .Values.imagePullPolicy }}
            {{- with .Values.imagePullSecrets }}
            - name: RCP_PULL_SECRETS
              value: {{ join "," . | quote }}
            {{- end }}
            - name: RCP_LEASE
              value: {{ include "rcp.name" . }}
            - name: RCP_SERVICE_ACCOUNT
              value: {{ include "rcp.name" . }}
            - name: RCP_STRICT
              value: {{ .Values.security.strict | quote }}
            - name: RCP_PROTECT_CLUSTER_BUS
              value: {{ .Values.security.protectClusterBus | quote }}
            - name: RCP_POD_NAME
              valueFrom:
                fieldRef: {fieldPath: metadata.name}
            {{- with .Values.watchNamespaces }}
            - name: RCP_WATCH_NAMESPACES
              value: {{ join "," . | quote }}
            - name: QUARKUS_OPERATOR_SDK_NAMESPACES
              value: {{ join "," . | quote }}
            {{- end }}
          ports:
            - {name: http, containerPort: 8080}
          startupProbe:
            httpGet: {path: /q/health/started, port: http}
            periodSeconds: 1
            timeoutSeconds: 5
            failureThreshold: 180
          readinessProbe:
            httpGet: {path: /q/health/ready, port: http}
            periodSeconds: 2
            timeoutSeconds: 5
          livenessProbe:
            httpGet: {path: /q/health/live, port: http}
            periodSeconds: 10
            timeoutSeconds: 5
            failureThreshold: 6
          resources: {{- toYaml .Values.operator.resources | nindent 12 }}
          securityContext:
            allowPrivilegeEscalation: false
            readOnlyRootFilesystem: true
            capabilities: {drop: [ALL]}
          volumeMounts:
            - {name: tmp, mountPath: /tmp}
      volumes:
        - {name: tmp, emptyDir: {}}
