{{- /* The values of spec.config have no one type, nor has a number of cores, so the CRD's own rules cannot see them. */}}
{{- if .Values.crds.install }}
apiVersion: admissionregistration.k8s.io/v1
kind: ValidatingAdmissionPolicy
metadata:
  name: config.redisclusterplus.io
  labels: {{- include "rcp.labels" . | nindent 4 }}
spec:
  matchConstraints:
    resourceRules:
      - apiGroups: [redisclusterplus.io]
        apiVersions: ["*"]
        operations: [CREATE, UPDATE]
        resources: [redisclusterpluses, redisclusterplusbackups, redisclusterplusbackupschedules]
  variables:
    - name: spec
      expression: dyn(object.spec)
    - name: config
      expression: "has(variables.spec.config) ? variables.spec.config : {}"
    - name: reserved
      expression: >-
        variables.config.filter(k, k.matches('^(?i:port|bind|bind-source-addr|protected-mode|unixsocket.*|tls-.*|cluster-.*|requirepass|user|aclfile|(master|primary)(auth|user)|(replica|slave)of|(replica|slave)-(read-only|serve-stale-data|announce.*|ignore-maxmemory)|repl-backlog-ttl|min-slaves-.*|dir|dbfilename|append(filename|dirname)|logfile|pidfile|syslog-.*|daemonize|supervised|include|loadmodule|rename-command|enable-(protected-configs|module-command))$'))
    - name: aof
      expression: >-
        !has(variables.spec.storage) || (variables.spec.storage.enabled && variables.spec.storage.mode == 'AOF')
    - name: sized
      expression: >-
        (has(variables.spec.resources) ? [variables.spec.resources] : [])
        + (has(variables.spec.proxy) && has(variables.spec.proxy.resources) ? [variables.spec.proxy.resources] : [])
        + (has(variables.spec.restore) && has(variables.spec.restore.resources) ? [variables.spec.restore.resources] : [])
    # In the new spec and the old, the Services that anybody may reach in plain text.
    - name: open
      expression: >-
        [dyn(object), dyn(oldObject)].map(group, group == null ? dyn({}) : group.?spec.orValue({})).map(spec,
        ['master', 'replicas', 'read', 'proxy'].filter(name, !has(spec.tls) && (name != 'proxy' || has(spec.proxy))
        && spec.?services[?name].?enabled.orValue(true)
        && spec.?services[?name].?type.or(spec.?service.?type).orValue('') == 'LoadBalancer'
        && size(spec.?services[?name].?loadBalancerSourceRanges.or(spec.?service.?loadBalancerSourceRanges).orValue([])) == 0))
    - name: opened
      expression: variables.open[0].filter(name, !(name in variables.open[1]))
  validations:
    - expression: size(variables.opened) == 0
      messageExpression: >-
        'the Service ' + object.metadata.name + '-' + variables.opened[0] + ' would be a LoadBalancer that is open to anybody and'
        + ' not encrypted. Set spec.tls, or loadBalancerSourceRanges in spec.service or spec.services.' + variables.opened[0]
        + '. To admit anybody all the same, give the range 0.0.0.0/0'
    - expression: >-
        variables.sized.all(r, ['requests', 'limits'].all(k, !(k in r) || !has(r[k].cpu)
        || (isQuantity(string(r[k].cpu)) && quantity(string(r[k].cpu)).isGreaterThan(quantity('0')))))
      message: "resources: cpu must be a number of cores above zero, such as 2, 0.5 or 500m"
    - expression: >-
        variables.sized.all(r, !has(r.requests) || !has(r.limits) || !has(r.requests.cpu) || !has(r.limits.cpu)
        || !quantity(string(r.requests.cpu)).isGreaterThan(quantity(string(r.limits.cpu))))
      message: "resources: requests.cpu must not be more than limits.cpu"
    - expression: variables.config.all(k, k.matches('^[A-Za-z][A-Za-z0-9_.-]{0,99}$'))
      message: "spec.config: a setting's name may have only letters, digits, hyphens, dots and underscores"
    - expression: size(variables.reserved) == 0
      messageExpression: >-
        'spec.config: ' + string(variables.reserved[0])
        + ' cannot be set: the operator manages addresses, files, logins and replication roles'
    - expression: variables.config.all(k, variables.config.exists_one(j, j.lowerAscii() == k.lowerAscii()))
      message: "spec.config: names a setting twice, in upper and lower case"
    - expression: variables.config.all(k, type(variables.config[k]) != list && type(variables.config[k]) != map)
      message: "spec.config: a value must be text, a number, yes or no"
    - expression: >-
        variables.config.all(k, k.lowerAscii() != 'appendonly'
        || (string(variables.config[k]).lowerAscii() in ['yes', 'true']) == variables.aof)
      message: "spec.config: appendonly follows spec.storage. It is yes with volumes in the mode AOF, which is the default"
    - expression: >-
        variables.config.all(k, k.lowerAscii() != 'databases' || string(variables.config[k]).matches('^[1-9][0-9]{0,3}$'))
      message: "spec.config: databases must be a number from 1 to 9999"
    - expression: >-
        variables.config.all(k, k.lowerAscii() != 'io-threads' || string(variables.config[k]).matches('^[1-9][0-9]?$'))
      message: "spec.config: io-threads must be a number from 1 to 99"
---
apiVersion: admissionregistration.k8s.io/v1
kind: ValidatingAdmissionPolicyBinding
metadata:
  name: config.redisclusterplus.io
  labels: {{- include "rcp.labels" . | nindent 4 }}
spec:
  policyName: config.redisclusterplus.io
  validationActions: [Deny]
{{- end }}
