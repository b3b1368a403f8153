groups:
  - name: redis-cluster-plus
    rules:
      - alert: RcpMasterUnavailable
        expr: max by (namespace, cluster) (rcp_cluster_condition{type="MasterAvailable", reason!~"Importing|Hibernated"}) == 0
        for: 2m
        labels: {severity: critical}
        annotations:
          summary: "{{ $labels.namespace }}/{{ $labels.cluster }} takes no writes. Its MasterAvailable condition says why."
      - alert: RcpDataLost
        expr: max by (namespace, cluster) (rcp_cluster_condition{type="DataPreserved", reason!="WritesDiscarded"}) == 0
        labels: {severity: critical}
        annotations:
          summary: "{{ $labels.namespace }}/{{ $labels.cluster }} started empty, because no copy of its data was left."
      - alert: RcpWritesDiscarded
        expr: max by (namespace, cluster) (rcp_cluster_condition{type="DataPreserved", reason="WritesDiscarded"}) == 0
        labels: {severity: warning}
        annotations:
          summary: "A member of {{ $labels.namespace }}/{{ $labels.cluster }} gave up writes. Its DataPreserved condition says which."
      - alert: RcpNotReady
        expr: max by (namespace, cluster) (rcp_cluster_condition{type="Ready", reason!~"Paused|Importing|Hibernated"}) == 0
        for: 15m
        labels: {severity: warning}
        annotations:
          summary: "{{ $labels.namespace }}/{{ $labels.cluster }} is not as its spec asks. Its Ready condition says why."
      - alert: RcpSettingNotApplied
        expr: max by (namespace, cluster) (rcp_cluster_condition{type="ConfigApplied", reason="SettingRefused"}) == 0
        for: 15m
        labels: {severity: warning}
        annotations:
          summary: "Part of the spec of {{ $labels.namespace }}/{{ $labels.cluster }} is not in effect. See ConfigApplied."
      - alert: RcpMasterFlapping
        expr: max by (namespace, cluster) (changes(rcp_cluster_master_term[15m])) > 3
        labels: {severity: warning}
        annotations:
          summary: "{{ $labels.namespace }}/{{ $labels.cluster }} changed its master more than three times in 15 minutes."
      - alert: RcpMemoryNearlyFull
        expr: >-
          max by (namespace, cluster) (redis_memory_used_bytes / (redis_memory_max_bytes > 0)
          and on (namespace, pod) redis_instance_info{maxmemory_policy="noeviction"}
          and on (namespace, pod) rcp_table_bytes) > 0.9
        for: 5m
        labels: {severity: warning}
        annotations:
          summary: "{{ $labels.namespace }}/{{ $labels.cluster }} uses over 90% of maxmemory, and will refuse writes."
      - alert: RcpRehashRisk
        expr: max by (namespace, cluster) (rcp_rehash_risk) == 1
        labels: {severity: warning}
        annotations:
          summary: >-
            A hash table will double with no room under maxmemory.
            "kubectl rcp forecast {{ $labels.cluster }} -n {{ $labels.namespace }}" says when, and what to do.
      - alert: RcpSaveFailing
        expr: >-
          (redis_rdb_last_bgsave_status == 0 or redis_aof_last_write_status == 0)
          and on (namespace, pod) rcp_table_bytes
        for: 2m
        labels: {severity: critical}
        annotations:
          summary: "{{ $labels.namespace }}/{{ $labels.pod }} cannot write to its volume. Raise spec.storage.size."
      - alert: RcpCertificateExpiring
        expr: max by (namespace, cluster) (rcp_certificate_expiry_timestamp_seconds) - time() < 3 * 86400
        for: 1h
        labels: {severity: warning}
        annotations:
          summary: "The certificate of {{ $labels.namespace }}/{{ $labels.cluster }} expires within three days."
      - alert: RcpBackupFailed
        expr: max by (namespace, cluster) (rcp_backup_last_failed) == 1 and on (namespace, cluster) rcp_cluster_replicas_desired
        for: 5m
        labels: {severity: warning}
        annotations:
          summary: "The last backup of {{ $labels.namespace }}/{{ $labels.cluster }} failed. Its status says why."
      - alert: RcpOperatorDown
        expr: absent(rcp_operator_leading == 1)
        for: 5m
        labels: {severity: critical}
        annotations:
          summary: "No operator leads. Groups keep serving, but there may be no failover."
