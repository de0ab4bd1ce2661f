apiVersion: v1
kind: ConfigMap
metadata:
  name: sidecar-inputs
data:
  app.env: |
    LEVEL=info
  app.conf.tmpl: |
    log_level = ${LEVEL|oneof:debug,info,error}
---
apiVersion: v1
kind: Pod
metadata:
  name: tmplexec-sidecar
spec:
  enableServiceLinks: false
  initContainers:
    # The app starts only once its config is there.
    - name: render
      image: tmplexec
      imagePullPolicy: IfNotPresent
      args: ["--strict", "-e", "/inputs/app.env", "/inputs:/config"]
      securityContext: &restricted
        runAsNonRoot: true
        runAsUser: 10001
        runAsGroup: 10001
        readOnlyRootFilesystem: true
        allowPrivilegeEscalation: false
        capabilities: { drop: [ALL] }
        seccompProfile: { type: RuntimeDefault }
      volumeMounts: &mounts
        - { name: inputs, mountPath: /inputs, readOnly: true }
        - { name: config, mountPath: /config }
  containers:
    - name: watch
      image: tmplexec
      imagePullPolicy: IfNotPresent
      args: ["--strict", "-e", "/inputs/app.env", "/inputs:/config", "--watch"]
      securityContext: *restricted
      resources:
        limits: { memory: 32Mi }
      volumeMounts: *mounts
    # Stands in for an app that notices when its config changes. Without the trap, a shell that is
    # pid 1 ignores SIGTERM, and deleting the pod takes the whole grace period.
    - name: app
      image: busybox:stable
      command: ["sh", "-c", "trap 'exit 0' TERM; while cat /config/app.conf; do sleep 1; done"]
      securityContext: *restricted
      volumeMounts:
        - { name: config, mountPath: /config, readOnly: true }
  volumes:
    - { name: inputs, configMap: { name: sidecar-inputs } }
    - { name: config, emptyDir: { medium: Memory } }
