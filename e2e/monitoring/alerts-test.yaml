# For "promtool test rules". Each alert is silent just before it is due, and then fires for one group alone.
rule_files: [../../helm/rcp-operator/monitoring/alerts.yaml]
tests:
  - interval: 1m
    input_series:
      - series: 'rcp_cluster_condition{namespace="n", cluster="g", type="MasterAvailable", reason="Electing"}'
        values: 1x4 0x10
      - series: 'rcp_cluster_condition{namespace="n", cluster="importing", type="MasterAvailable", reason="Importing"}'
        values: 0x15
      - series: 'rcp_cluster_condition{namespace="n", cluster="stopped", type="MasterAvailable", reason="Hibernated"}'
        values: 0x15
    promql_expr_test:
      - expr: &RcpMasterUnavailable count by (cluster, pod) (ALERTS{alertname="RcpMasterUnavailable", alertstate="firing"})
        eval_time: 6m
        exp_samples: []
      - {expr: *RcpMasterUnavailable, eval_time: 8m, exp_samples: [{labels: '{cluster="g"}', value: 1}]}
  - interval: 1m
    input_series:
      - series: 'rcp_cluster_condition{namespace="n", cluster="g", type="DataPreserved"}'
        values: 1x4 0x10
      - series: 'rcp_cluster_condition{namespace="n", cluster="cut-off", type="DataPreserved", reason="WritesDiscarded"}'
        values: 1x4 0x10
    promql_expr_test:
      - expr: &RcpDataLost count by (cluster, pod) (ALERTS{alertname="RcpDataLost", alertstate="firing"})
        eval_time: 4m
        exp_samples: []
      - {expr: *RcpDataLost, eval_time: 5m, exp_samples: [{labels: '{cluster="g"}', value: 1}]}
      - expr: &RcpWritesDiscarded count by (cluster, pod) (ALERTS{alertname="RcpWritesDiscarded", alertstate="firing"})
        eval_time: 4m
        exp_samples: []
      - {expr: *RcpWritesDiscarded, eval_time: 5m, exp_samples: [{labels: '{cluster="cut-off"}', value: 1}]}
  - interval: 1m
    input_series:
      - series: 'rcp_cluster_condition{namespace="n", cluster="g", type="Ready", reason="Syncing"}'
        values: 0x30
      - series: 'rcp_cluster_condition{namespace="n", cluster="paused", type="Ready", reason="Paused"}'
        values: 0x30
    promql_expr_test:
      - expr: &RcpNotReady count by (cluster, pod) (ALERTS{alertname="RcpNotReady", alertstate="firing"})
        eval_time: 14m
        exp_samples: []
      - {expr: *RcpNotReady, eval_time: 16m, exp_samples: [{labels: '{cluster="g"}', value: 1}]}
  - interval: 1m
    input_series:
      - series: 'rcp_cluster_condition{namespace="n", cluster="g", type="ConfigApplied", reason="SettingRefused"}'
        values: 0x30
    promql_expr_test:
      - expr: &RcpSettingNotApplied count by (cluster, pod) (ALERTS{alertname="RcpSettingNotApplied", alertstate="firing"})
        eval_time: 14m
        exp_samples: []
      - {expr: *RcpSettingNotApplied, eval_time: 16m, exp_samples: [{labels: '{cluster="g"}', value: 1}]}
  - interval: 1m
    input_series:
      - series: 'rcp_cluster_master_term{namespace="n", cluster="g"}'
        values: 1+2x10
    promql_expr_test:
      - expr: &RcpMasterFlapping count by (cluster, pod) (ALERTS{alertname="RcpMasterFlapping", alertstate="firing"})
        eval_time: 3m
        exp_samples: []
      - {expr: *RcpMasterFlapping, eval_time: 5m, exp_samples: [{labels: '{cluster="g"}', value: 1}]}
  - interval: 1m
    input_series:
      - series: 'redis_memory_used_bytes{namespace="n", cluster="g", pod="g-0"}'
        values: 80x4 95x10
      - series: 'redis_memory_max_bytes{namespace="n", cluster="g", pod="g-0"}'
        values: 100x15
      - series: 'redis_instance_info{namespace="n", cluster="g", pod="g-0", maxmemory_policy="noeviction"}'
        values: 1x15
      - series: 'rcp_table_bytes{namespace="n", cluster="g", pod="g-0"}'
        values: 0x15
      - series: 'redis_memory_used_bytes{namespace="n", cluster="cache", pod="cache-0"}'
        values: 80x4 95x10
      - series: 'redis_memory_max_bytes{namespace="n", cluster="cache", pod="cache-0"}'
        values: 100x15
      - series: 'redis_instance_info{namespace="n", cluster="cache", pod="cache-0", maxmemory_policy="allkeys-lru"}'
        values: 1x15
      - series: 'rcp_table_bytes{namespace="n", cluster="cache", pod="cache-0"}'
        values: 0x15
    promql_expr_test:
      - expr: &RcpMemoryNearlyFull count by (cluster, pod) (ALERTS{alertname="RcpMemoryNearlyFull", alertstate="firing"})
        eval_time: 9m
        exp_samples: []
      - {expr: *RcpMemoryNearlyFull, eval_time: 11m, exp_samples: [{labels: '{cluster="g"}', value: 1}]}
  - interval: 1m
    input_series:
      - series: 'redis_aof_last_write_status{namespace="n", pod="g-0"}'
        values: 1x4 0x10
      - series: 'rcp_table_bytes{namespace="n", pod="g-0"}'
        values: 0x15
      - series: 'redis_aof_last_write_status{namespace="n", pod="not-ours"}'
        values: 0x15
    promql_expr_test:
      - expr: &RcpSaveFailing count by (cluster, pod) (ALERTS{alertname="RcpSaveFailing", alertstate="firing"})
        eval_time: 6m
        exp_samples: []
      - {expr: *RcpSaveFailing, eval_time: 8m, exp_samples: [{labels: '{pod="g-0"}', value: 1}]}
  - interval: 1m
    input_series:
      - series: 'rcp_certificate_expiry_timestamp_seconds{namespace="n", cluster="g"}'
        values: 260000x100
    promql_expr_test:
      - expr: &RcpCertificateExpiring count by (cluster, pod) (ALERTS{alertname="RcpCertificateExpiring", alertstate="firing"})
        eval_time: 70m
        exp_samples: []
      - {expr: *RcpCertificateExpiring, eval_time: 80m, exp_samples: [{labels: '{cluster="g"}', value: 1}]}
  - interval: 1m
    input_series:
      - series: 'rcp_backup_last_failed{namespace="n", cluster="g"}'
        values: 1x10
      - series: 'rcp_cluster_replicas_desired{namespace="n", cluster="g"}'
        values: 2x10
      - series: 'rcp_backup_last_failed{namespace="n", cluster="deleted"}'
        values: 1x10
    promql_expr_test:
      - expr: &RcpBackupFailed count by (cluster, pod) (ALERTS{alertname="RcpBackupFailed", alertstate="firing"})
        eval_time: 4m
        exp_samples: []
      - {expr: *RcpBackupFailed, eval_time: 6m, exp_samples: [{labels: '{cluster="g"}', value: 1}]}
  - interval: 1m
    input_series:
      - series: 'rcp_operator_leading{pod="a"}'
        values: 1x4 0x10
    promql_expr_test:
      - expr: &RcpOperatorDown count by (cluster, pod) (ALERTS{alertname="RcpOperatorDown", alertstate="firing"})
        eval_time: 9m
        exp_samples: []
      - {expr: *RcpOperatorDown, eval_time: 11m, exp_samples: [{labels: '{}', value: 1}]}
  - interval: 1m
    input_series:
      - series: 'rcp_rehash_risk{namespace="n", cluster="g"}'
        values: 0x4 1x10
    promql_expr_test:
      - expr: &RcpRehashRisk count by (cluster, pod) (ALERTS{alertname="RcpRehashRisk", alertstate="firing"})
        eval_time: 4m
        exp_samples: []
      - {expr: *RcpRehashRisk, eval_time: 5m, exp_samples: [{labels: '{cluster="g"}', value: 1}]}
