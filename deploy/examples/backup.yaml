# One backup of the group "gallery", to a bucket. The Secret comes first:
#   kubectl create secret generic backup-bucket --from-file AWS_ACCESS_KEY_ID --from-file AWS_SECRET_ACCESS_KEY
apiVersion: redisclusterplus.io/v1alpha1
kind: RedisClusterPlusBackup
metadata:
  name: gallery-before-upgrade
spec:
  cluster: gallery
  destination:
    s3:
      bucket: redis-backups
      region: eu-west-1
      secretName: backup-bucket
      # Or, in place of secretName, a ServiceAccount with a cloud identity and the label redisclusterplus.io/allow-use=true:
      # serviceAccountName: redis-backups
      # For a store other than AWS:
      # endpoint: https://minio.example.com:9000
    path: production
