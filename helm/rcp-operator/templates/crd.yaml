{{- /* Templates, so that "helm upgrade" updates them; kept, since removing one would delete all its resources. */}}
{{- if .Values.crds.install }}
{{- range $file, $_ := .Files.Glob "files/*.crd.yaml" }}
{{- $crd := $.Files.Get $file | fromYaml }}
{{- $_ := set $crd.metadata "annotations" (dict "helm.sh/resource-policy" "keep") }}
---
{{ toYaml $crd }}
{{- end }}
{{- end }}
