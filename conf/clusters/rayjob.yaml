# A swarmshop command on Kubernetes, for KubeRay 1.6 or later. NOT RUN: see docs/cluster.md.
# Build the checkout's Dockerfile, push it, put its name in place of SWARMSHOP_IMAGE, and
# `kubectl apply -f` this file. The results stay in the volume after the cluster has gone.
apiVersion: v1
kind: PersistentVolumeClaim
metadata:
  name: swarmshop-results
spec:
  accessModes: [ReadWriteOnce]
  resources:
    requests: { storage: 5Gi }
---
apiVersion: ray.io/v1
kind: RayJob
metadata:
  name: swarmshop
spec:
  # --workers is also the number of cores that the autoscaler is asked for.
  entrypoint: swarmshop experiment bench-la --workers 16 --out /results/bench-la
  backoffLimit: 2 # a new cluster goes on from the volume
  shutdownAfterJobFinishes: true
  rayClusterSpec:
    rayVersion: "2.61.0"
    authOptions: { mode: token }
    enableInTreeAutoscaling: true
    headGroupSpec:
      rayStartParams: { num-cpus: "0", disable-usage-stats: "true" }
      template:
        spec:
          securityContext: { fsGroup: 1000 } # the image's user may write to the volume
          containers:
            - name: ray-head
              image: &image SWARMSHOP_IMAGE
              resources:
                limits: { cpu: "2", memory: 4Gi }
              volumeMounts:
                - { name: results, mountPath: /results }
          volumes:
            - name: results
              persistentVolumeClaim: { claimName: swarmshop-results }
    workerGroupSpecs:
      - groupName: workers
        replicas: 0
        minReplicas: 0
        maxReplicas: 4
        rayStartParams: {}
        template:
          spec:
            containers:
              - name: ray-worker
                image: *image
                resources:
                  limits: { cpu: "4", memory: 8Gi }
