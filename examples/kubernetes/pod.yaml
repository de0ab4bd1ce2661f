apiVersion: v1
kind: ConfigMap
metadata:
  name: demo-templates
data:
  app.yaml.tmpl: |
    database:
      host: ${DB_HOST}
      port: ${DB_PORT:-5432 | port}
      password: ${"db-password"}
      certificate: ${"tls.crt"}
---
apiVersion: v1
kind: Secret
metadata:
  name: demo-secrets
data:
  # In base64: example: "password"
  db-password: ZXhhbXBsZTogInBhc3N3b3JkIg==
  # In base64: two lines, standing in for a certificate
  tls.crt: bGluZSBvbmUKbGluZSB0d28K
---
apiVersion: v1
kind: Pod
metadata:
  name: tmplexec-demo
spec:
  restartPolicy: Never
  enableServiceLinks: false
  initContainers:
    - name: render
      image: tmplexec
      imagePullPolicy: IfNotPresent
      args: ["--strict", "--auto-escape", "--secrets-dir", "/secrets", "/templates:/config"]
      env:
        - { name: DB_HOST, value: db.internal }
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
    # Stands in for your app.
    - name: app
      image: busybox:stable
      command: ["cat", "/config/app.yaml"]
      securityContext: *restricted
      volumeMounts:
        - { name: config, mountPath: /config, readOnly: true }
  volumes:
    - { name: templates, configMap: { name: demo-templates } }
    - { name: secrets, secret: { secretName: demo-secrets, optional: false } }
    - { name: config, emptyDir: { medium: Memory } }
