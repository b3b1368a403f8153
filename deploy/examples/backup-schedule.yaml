# A backup of the group "gallery" every night, to a volume. The last 14 are kept,
# and so is the last one before any loss of the data.
apiVersion: v1
kind: PersistentVolumeClaim
metadata:
  name: redis-backups
spec:
  accessModes: [ReadWriteOnce]
  resources:
    requests: {storage: 20Gi}
---
apiVersion: redisclusterplus.io/v1alpha1
kind: RedisClusterPlusBackupSchedule
metadata:
  name: gallery-nightly
spec:
  cluster: gallery
  schedule: "30 3 * * *"
  timeZone: Europe/Paris
  retention: {keep: 14}
  destination:
    volume: {claimName: redis-backups}
