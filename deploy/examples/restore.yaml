# A new group that starts from the backup of backup.yaml, once that has completed.
apiVersion: redisclusterplus.io/v1alpha1
kind: RedisClusterPlus
metadata:
  name: gallery-copy
spec:
  restore:
    backupName: gallery-before-upgrade
    # In another namespace or cluster, give the backup's status.location instead:
    # location:
    #   s3: {bucket: redis-backups, region: eu-west-1, secretName: backup-bucket}
    #   path: production/default/gallery/20260301T023000Z-5f0c2a1e
