{{- /*
The operator reads any Secret and runs any pod, so these policies keep an author from borrowing its rights. They judge
only what a change adds, and leave nothing on the resource that could be forged.

A policy cannot read other objects' labels, so the operator lists what is offered in annotations of its own
ServiceAccount (see Offers). If that is missing, no operator runs. Both kinds of parameter are ones that the API server
caches anyway.

An expression may ask the authorizer twice, and a policy 28 times. A message cannot, even through a variable.
*/}}
{{- if or .Values.crds.install (not .Values.security.strict) }}
{{- $name := printf "%s.%s.redisclusterplus.io" (include "rcp.name" .) .Release.Namespace }}
{{- $runsPods := dict "pods" "" "statefulsets" "apps" "deployments" "apps" }}
{{- $mostAsked := 12 }}
apiVersion: admissionregistration.k8s.io/v1
kind: ValidatingAdmissionPolicy
metadata:
  name: named.{{ $name }}
  labels: {{- include "rcp.labels" . | nindent 4 }}
spec:
  paramKind: {apiVersion: v1, kind: ServiceAccount}
  matchConstraints:
    resourceRules:
      - apiGroups: [redisclusterplus.io]
        apiVersions: ["*"]
        operations: [CREATE, UPDATE]
        resources: [redisclusterpluses, redisclusterplusbackups, redisclusterplusbackupschedules]
  # Whoever may run a pod can use all that is in the namespace.
  matchConditions:
    {{- range $resource, $group := $runsPods }}
    - name: may-not-create-{{ $resource }}
      expression: "!authorizer.group('{{ $group }}').resource('{{ $resource }}').namespace(request.namespace).check('create').allowed()"
    {{- end }}
  variables:
    - name: spec
      expression: dyn(object).?spec.orValue({})
    - name: old
      expression: "oldObject == null ? dyn({}) : dyn(oldObject).?spec.orValue({})"
    - name: offered
      expression: >-
        dyn(params).metadata.?annotations[?('offered.redisclusterplus.io/' + request.namespace)].orValue('').split(' ')
    - name: pod
      expression: variables.spec.?podTemplate.?spec.orValue({})
    - name: oldPod
      expression: variables.old.?podTemplate.?spec.orValue({})
    - name: allContainers
      expression: variables.pod.?containers.orValue([]) + variables.pod.?initContainers.orValue([])
    # Other code in a pod gets all that the pod has, so that counts as named anew.
    - name: rewired
      expression: >-
        variables.pod.?volumes.orValue([]).exists(v, !(v in variables.oldPod.?volumes.orValue([])))
        || (variables.spec.?image != variables.old.?image && variables.allContainers.exists(c, c.name == 'redis'))
        || variables.allContainers.exists(c, c.exists(k, !(k in ['name', 'resources']))
          && !(variables.oldPod.?containers.orValue([]) + variables.oldPod.?initContainers.orValue([])).exists(o,
            c.all(k, k == 'resources' || (k in o && o[k] == c[k])) && o.all(k, k == 'resources' || k in c)))
    - name: containers
      expression: "variables.rewired ? variables.allContainers : []"
    - name: volumes
      expression: "variables.rewired ? variables.pod.?volumes.orValue([]) : []"
    - name: newDestination
      expression: variables.spec.?destination != variables.old.?destination && has(variables.spec.destination)
    - name: locations
      expression: >-
        (variables.newDestination ? [variables.spec.destination] : [])
        + (variables.spec.?restore.?location.hasValue() && variables.spec.?restore.?location != variables.old.?restore.?location
          ? [variables.spec.restore.location] : [])
    # Each of the next four is a list of texts, and each text has any number of RESOURCE/NAME.
    - name: logins
      expression: >-
        {{- range $block, $fields := dict "auth" "'secretName', 'secretKey'" "importFrom" "'secretName', 'secretKey', 'host', 'port', 'tls'" "tls" "'secretName'" }}
        (variables.spec.?{{ $block }}.?secretName.hasValue()
          && [{{ $fields }}].exists(k, variables.spec.{{ $block }}[?k] != variables.old.?{{ $block }}[?k])
          ? ['secrets/' + variables.spec.{{ $block }}.secretName] : []) +
        {{- end }}
        (variables.spec.?tls.?backupSecretName.hasValue() && variables.spec.?tls.?backupSecretName != variables.old.?tls.?backupSecretName
          ? ['secrets/' + variables.spec.tls.backupSecretName] : [])
        + variables.spec.?auth.?users.orValue([])
          .filter(u, !variables.old.?auth.?users.orValue([]).exists(o, o.secretName == u.secretName))
          .map(u, 'secrets/' + u.secretName)
        + variables.pod.?imagePullSecrets.orValue([])
          .filter(s, !(s in variables.oldPod.?imagePullSecrets.orValue([]))).map(s, 'secrets/' + s.?name.orValue(''))
    - name: stores
      expression: >-
        variables.locations.filter(l, l.?s3.?secretName.hasValue()).map(l, 'secrets/' + l.s3.secretName)
        + variables.locations.filter(l, has(l.volume)).map(l, 'persistentvolumeclaims/' + l.volume.claimName)
        + (variables.spec.?restore.?backupName.hasValue() && variables.spec.?restore.?backupName != variables.old.?restore.?backupName
          ? ['redisclusterplusbackups/' + variables.spec.restore.backupName] : [])
        + (variables.newDestination && ![
            'persistentvolumeclaims/' + variables.spec.destination.?volume.?claimName.orValue(''),
            'listed/secrets/' + variables.spec.destination.?s3.?secretName.orValue(''),
            'listed/serviceaccounts/' + variables.spec.destination.?s3.?serviceAccountName.orValue('')
          ].exists(store, store in variables.offered) ? ['redisclusterpluses/' + variables.spec.cluster] : [])
    - name: account
      expression: "'serviceaccounts/' + (variables.pod.?serviceAccountName.orValue('') == '' ? 'default' : variables.pod.serviceAccountName)"
    - name: mounts
      expression: >-
        (variables.pod.?serviceAccountName.orValue('') != ''
          && (variables.rewired || variables.pod.?serviceAccountName != variables.oldPod.?serviceAccountName) ? [variables.account] : [])
        + variables.volumes.filter(v, has(v.secret)).map(v, 'secrets/' + v.secret.?secretName.orValue(''))
        + variables.volumes.filter(v, has(v.configMap)).map(v, 'configmaps/' + v.configMap.?name.orValue(''))
        + variables.volumes.filter(v, has(v.persistentVolumeClaim))
          .map(v, 'persistentvolumeclaims/' + v.persistentVolumeClaim.?claimName.orValue(''))
        + variables.volumes.map(v, v.?projected.?sources.orValue([]).map(s,
          (has(s.secret) ? ' secrets/' + s.secret.?name.orValue('') : '')
          + (has(s.configMap) ? ' configmaps/' + s.configMap.?name.orValue('') : '')
          + (s.exists(k, !(k in ['secret', 'configMap', 'downwardAPI'])) ? ' ' + variables.account : '')).join())
    - name: environment
      expression: >-
        variables.containers.map(c, c.?env.orValue([]).map(e,
          (e.?valueFrom.?secretKeyRef.hasValue() ? ' secrets/' + e.valueFrom.secretKeyRef.?name.orValue('') : '')
          + (e.?valueFrom.?configMapKeyRef.hasValue() ? ' configmaps/' + e.valueFrom.configMapKeyRef.?name.orValue('') : '')).join())
        + variables.containers.map(c, c.?envFrom.orValue([]).map(e,
          (has(e.secretRef) ? ' secrets/' + e.secretRef.?name.orValue('') : '')
          + (has(e.configMapRef) ? ' configmaps/' + e.configMapRef.?name.orValue('') : '')).join())
    - name: asked
      expression: >-
        (variables.logins + variables.stores + variables.mounts + variables.environment).join(' ').split(' ')
        .filter(use, use != '' && !(use in variables.offered)).map(use, (use + '/').split('/'))
    - name: verbs
      expression: "variables.asked.map(use, use[0] in ['secrets', 'configmaps'] ? 'get' : 'patch')"
    - name: refusals
      expression: >-
        variables.asked.map(use, 'it would use ' + use[0] + '/' + use[1]
        + ', which you may not use directly. Its owner can offer it: kubectl label -n ' + request.namespace + ' '
        + use[0] + '/' + use[1] + ' redisclusterplus.io/allow-use=true')
    - name: contexts
      expression: >-
        variables.containers.map(c, c.?securityContext.orValue({}))
        + (variables.rewired || variables.pod.?securityContext != variables.oldPod.?securityContext
          ? [variables.pod.?securityContext.orValue({})] : [])
    # Backups inherit the DNS settings, which could send a login's listed endpoint elsewhere.
    - name: privileges
      expression: >-
        variables.volumes.map(v, v.filter(k,
          !(k in ['name', 'emptyDir', 'downwardAPI', 'secret', 'configMap', 'persistentVolumeClaim', 'projected'])))
          .filter(kinds, size(kinds) > 0).map(kinds, 'a volume of the kind ' + kinds[0])
        + (variables.containers.exists(c, c.?ports.orValue([]).exists(p, p.?hostPort.orValue(0) != 0)) ? ['a hostPort'] : [])
        + (variables.contexts.exists(c, c.?privileged.orValue(false) || c.?allowPrivilegeEscalation.orValue(false)
          || size(c.?capabilities.?add.orValue([])) > 0 || c.?procMount.orValue('Default') != 'Default'
          || c.?runAsUser.orValue(1) == 0 || !c.?runAsNonRoot.orValue(true) || has(c.windowsOptions)
          || c.?seccompProfile.?type.orValue('') == 'Unconfined' || c.?appArmorProfile.?type.orValue('') == 'Unconfined'
          || c.?seLinuxOptions.?type.hasValue()) ? ['a securityContext with root or other privileges'] : [])
        + (has(variables.pod.hostAliases) && variables.pod.?hostAliases != variables.oldPod.?hostAliases ? ['hostAliases'] : [])
        + ['nameservers', 'searches'].filter(k, variables.pod.?dnsConfig[?k].hasValue()
          && variables.pod.?dnsConfig[?k] != variables.oldPod.?dnsConfig[?k]).map(k, 'dnsConfig.' + k)
  validations:
    - expression: size(variables.privileges) == 0
      messageExpression: >-
        'spec.podTemplate has ' + variables.privileges[0] + ', which only those may set who may create pods in this namespace'
      reason: Forbidden
    {{- range until $mostAsked }}
    - expression: >-
        size(variables.asked) <= {{ . }} || authorizer.group(variables.asked[{{ . }}][0].startsWith('redis') ? 'redisclusterplus.io' : '')
        .resource(variables.asked[{{ . }}][0]).namespace(request.namespace).name(variables.asked[{{ . }}][1]).check(variables.verbs[{{ . }}]).allowed()
      messageExpression: variables.refusals[{{ . }}]
      reason: Forbidden
    {{- end }}
    - expression: >-
        size(variables.asked) <= {{ $mostAsked }} || (variables.asked.all(use, use[0] == 'secrets')
        && authorizer.group('').resource('secrets').namespace(request.namespace).check('get').allowed())
      message: >-
        it names more than {{ $mostAsked }} objects without the label redisclusterplus.io/allow-use=true, which are too many to
        check. Label them, or add them in several steps
      reason: Forbidden
    - expression: >-
        oldObject != null || request.kind.kind != 'RedisClusterPlus'
        || !['claims-of/' + object.metadata.name, 'claims-of/*'].exists(mark, mark in variables.offered)
        || authorizer.group('').resource('persistentvolumeclaims').namespace(request.namespace).check('patch').allowed()
      messageExpression: >-
        'a group of this name has left claims, which you may not use directly. Choose another name, or have their owner delete'
        + ' or offer them: kubectl label -n ' + request.namespace + ' pvc -l redisclusterplus.io/cluster=' + object.metadata.name
        + ' redisclusterplus.io/allow-use=true'
      reason: Forbidden
---
# A group also takes Secrets by its own name. This is run for each Secret of the namespace that is not offered.
apiVersion: admissionregistration.k8s.io/v1
kind: ValidatingAdmissionPolicy
metadata:
  name: implied.{{ $name }}
  labels: {{- include "rcp.labels" . | nindent 4 }}
spec:
  paramKind: {apiVersion: v1, kind: Secret}
  matchConstraints:
    resourceRules:
      - apiGroups: [redisclusterplus.io]
        apiVersions: ["*"]
        operations: [CREATE, UPDATE]
        resources: [redisclusterpluses]
  matchConditions:
    - name: has-the-groups-name
      expression: params.metadata.name in [object.metadata.name + '-auth', object.metadata.name + '-internal']
  variables:
    - name: readsItsPassword
      expression: >-
        [dyn(object), dyn(oldObject)].map(group, group != null && !group.?spec.?paused.orValue(false)
        && group.?spec.?auth.?enabled.orValue(true) && !group.?spec.?auth.?secretName.hasValue())
    - name: taken
      expression: >-
        'redisclusterplus.io/uid' in dyn(params).metadata.?labels.orValue({})
        ? oldObject == null && dyn(params).metadata.?ownerReferences.orValue([]).all(owner, owner.kind == 'PersistentVolumeClaim')
        : params.metadata.name.endsWith('-auth') && variables.readsItsPassword == [true, false]
    {{- range $resource, $group := $runsPods }}
    - name: {{ $resource }}
      expression: authorizer.group('{{ $group }}').resource('{{ $resource }}').namespace(request.namespace).check('create').allowed()
    {{- end }}
  validations:
    - expression: >-
        !variables.taken {{- range $resource, $_ := $runsPods }} || variables.{{ $resource }}{{ end }}
        || authorizer.group('').resource('secrets').namespace(request.namespace).name(params.metadata.name).check('get').allowed()
      messageExpression: >-
        'a group of this name would use secrets/' + params.metadata.name + ', which you may not use directly. Choose another'
        + ' name, or have its owner offer it: kubectl label -n ' + request.namespace + ' secrets/' + params.metadata.name
        + ' redisclusterplus.io/allow-use=true'
      reason: Forbidden
---
apiVersion: admissionregistration.k8s.io/v1
kind: ValidatingAdmissionPolicy
metadata:
  name: kept.{{ $name }}
  labels: {{- include "rcp.labels" . | nindent 4 }}
spec:
  matchConstraints:
    resourceRules:
      - {apiGroups: [""], apiVersions: [v1], operations: [DELETE], resources: [secrets, configmaps]}
  validations:
    - expression: request.userInfo.username != 'system:serviceaccount:{{ .Release.Namespace }}:{{ include "rcp.name" . }}'
      message: the operator deletes no Secret and no ConfigMap
      reason: Forbidden
---
apiVersion: admissionregistration.k8s.io/v1
kind: ValidatingAdmissionPolicyBinding
metadata:
  name: kept.{{ $name }}
  labels: {{- include "rcp.labels" . | nindent 4 }}
spec:
  policyName: kept.{{ $name }}
  validationActions: [Deny]
{{- $notOffered := dict "key" "redisclusterplus.io/allow-use" "operator" "NotIn" "values" (list "true") }}
{{- range $policy, $params := dict
  "named" (dict "name" (include "rcp.name" .) "namespace" .Release.Namespace)
  "implied" (dict "selector" (dict "matchExpressions" (list $notOffered))) }}
---
apiVersion: admissionregistration.k8s.io/v1
kind: ValidatingAdmissionPolicyBinding
metadata:
  name: {{ $policy }}.{{ $name }}
  labels: {{- include "rcp.labels" $ | nindent 4 }}
spec:
  policyName: {{ $policy }}.{{ $name }}
  validationActions: [Deny]
  paramRef: {{ set $params "parameterNotFoundAction" "Allow" | toJson }}
  {{- with $.Values.watchNamespaces }}
  matchResources:
    namespaceSelector:
      matchExpressions: [{key: kubernetes.io/metadata.name, operator: In, values: {{ toJson . }}}]
  {{- end }}
{{- end }}
{{- end }}
