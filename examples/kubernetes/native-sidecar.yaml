# Needs Kubernetes 1.29 or later. sidecar.yaml is for older clusters.
apiVersion: v1
kind: ConfigMap
metadata:
  name: native-templates
data:
  app.conf.tmpl: |
    api_token = ${"api-token"}
---
apiVersion: v1
kind: Secret
metadata:
  name: native-secrets
stringData:
  api-token: first-example
---
apiVersion: v1
kind: Pod
metadata:
  name: tmplexec-native
spec:
  enableServiceLinks: false
  initContainers:
    - name: render
      image: tmplexec
      imagePullPolicy: IfNotPresent
      # This makes it a sidecar: it starts before the app, and stops after it.
      restartPolicy: Always
      args:
        - --strict
        - --secrets-dir=/secrets
        - /templates:/config
        - --watch
        - --reload=http://localhost:9090/-/reload
      # The app starts only once its config is there.
      startupProbe:
        exec:
          command: [/tmplexec, --wait, "file:///config/app.conf", --wait-timeout, "0"]
        periodSeconds: 2
        timeoutSeconds: 10
        failureThreshold: 30
      securityContext: &restricted
        runAsNonRoot: true
        runAsUser: 10001
        runAsGroup: 10001
        readOnlyRootFilesystem: true
        allowPrivilegeEscalation: false
        capabilities: { drop: [ALL] }
        seccompProfile: { type: RuntimeDefault }
      resources:
        limits: { memory: 32Mi }
      volumeMounts:
        - { name: templates, mountPath: /templates, readOnly: true }
        - { name: secrets, mountPath: /secrets, readOnly: true }
        - { name: config, mountPath: /config }
  containers:
    # Stands in for an app that reads its config at the start, and again after each request.
    - name: app
      image: busybox:stable
      command:
        - sh
        - -c
        - |
          trap 'exit 0' TERM
          while cat /config/app.conf; do
            printf 'HTTP/1.1 204 No Content\r\n\r\n' | nc -l -p 9090 &
            wait
          done
      securityContext: *restricted
      volumeMounts:
        - { name: config, mountPath: /config, readOnly: true }
  volumes:
    - { name: templates, configMap: { name: native-templates } }
    - { name: secrets, secret: { secretName: native-secrets } }
    - { name: config, emptyDir: { medium: Memory } }
