# A schedule and its backups, as release 0.1.0 left them. The group was flushed on the 2nd of January.
apiVersion: redisclusterplus.io/v1alpha1
kind: RedisClusterPlusBackupSchedule
metadata:
  {name: nightly, namespace: test, uid: 7d1c0b52-0000, generation: 1, creationTimestamp: "2025-12-31T12:00:00Z"}
spec:
  cluster: g
  destination:
    s3: {bucket: backups, secretName: keys}
  retention: {keep: 1}
  schedule: "@daily"
  suspend: false
  timeZone: UTC
status:
  lastScheduleTime: "2026-01-04T00:00:00Z"
  lastSuccessfulBackup: nightly-20260104-0000
  nextScheduleTime: "2026-01-05T00:00:00Z"
---
apiVersion: redisclusterplus.io/v1alpha1
kind: RedisClusterPlusBackup
metadata:
  name: nightly-20260101-0000
  namespace: test
  uid: 5f0c2a11-0000
  generation: 1
  creationTimestamp: "2026-01-01T00:00:01Z"
  labels: {redisclusterplus.io/schedule: nightly}
spec:
  cluster: g
  deletionPolicy: Retain
  destination:
    s3: {bucket: backups, secretName: keys}
status:
  phase: Completed
  message: Wrote 48211 bytes from g-1
  bytes: 48211
  takenAt: "2026-01-01T00:00:09Z"
  finishedAt: "2026-01-01T00:00:10Z"
  location:
    path: test/g/20260101T000001Z-5f0c2a11
    s3: {bucket: backups, secretName: keys}
  parts:
    - file: dump-0.rdb
      bytes: 48211
      sha256: 6b86b273ff34fce19d6b804eff5a3f5747ada4eaa22f1d49c01e52ddb7875b4b
      source: g-1
      engine: Redis 7.4.1
---
apiVersion: redisclusterplus.io/v1alpha1
kind: RedisClusterPlusBackup
metadata:
  name: nightly-20260102-0000
  namespace: test
  uid: 5f0c2a12-0000
  generation: 1
  creationTimestamp: "2026-01-02T00:00:01Z"
  labels: {redisclusterplus.io/schedule: nightly}
spec:
  cluster: g
  deletionPolicy: Retain
  destination:
    s3: {bucket: backups, secretName: keys}
status:
  phase: Completed
  message: Wrote 48630 bytes from g-1
  bytes: 48630
  takenAt: "2026-01-02T00:00:09Z"
  finishedAt: "2026-01-02T00:00:10Z"
  location:
    path: test/g/20260102T000001Z-5f0c2a12
    s3: {bucket: backups, secretName: keys}
  parts:
    - file: dump-0.rdb
      bytes: 48630
      sha256: d4735e3a265e16eee03f59718b9b5d03019c07d8b6c51f90da3a666eec13ab35
      source: g-1
      engine: Redis 7.4.1
---
apiVersion: redisclusterplus.io/v1alpha1
kind: RedisClusterPlusBackup
metadata:
  name: nightly-20260103-0000
  namespace: test
  uid: 5f0c2a13-0000
  generation: 1
  creationTimestamp: "2026-01-03T00:00:01Z"
  labels: {redisclusterplus.io/schedule: nightly}
spec:
  cluster: g
  deletionPolicy: Retain
  destination:
    s3: {bucket: backups, secretName: keys}
status:
  phase: Completed
  message: Wrote 171 bytes from g-1
  bytes: 171
  takenAt: "2026-01-03T00:00:09Z"
  finishedAt: "2026-01-03T00:00:10Z"
  location:
    path: test/g/20260103T000001Z-5f0c2a13
    s3: {bucket: backups, secretName: keys}
  parts:
    - file: dump-0.rdb
      bytes: 171
      sha256: 4e07408562bedb8b60ce05c1decfe3ad16b72230967de01f640b7e4729b49fce
      source: g-1
      engine: Redis 7.4.1
---
apiVersion: redisclusterplus.io/v1alpha1
kind: RedisClusterPlusBackup
metadata:
  name: nightly-20260104-0000
  namespace: test
  uid: 5f0c2a14-0000
  generation: 1
  creationTimestamp: "2026-01-04T00:00:01Z"
  labels: {redisclusterplus.io/schedule: nightly}
spec:
  cluster: g
  deletionPolicy: Retain
  destination:
    s3: {bucket: backups, secretName: keys}
status:
  phase: Completed
  message: Wrote 171 bytes from g-1
  bytes: 171
  takenAt: "2026-01-04T00:00:09Z"
  finishedAt: "2026-01-04T00:00:10Z"
  location:
    path: test/g/20260104T000001Z-5f0c2a14
    s3: {bucket: backups, secretName: keys}
  parts:
    - file: dump-0.rdb
      bytes: 171
      sha256: 4b227777d4dd1fc61c6f884f48641d02b4d121d3fd328cb08b5531fcacdabf8a
      source: g-1
      engine: Redis 7.4.1
