# docs/deployment.md has an example. No secret goes into these values: they name Secrets that you have made.

# Build it from docker/Dockerfile, and push it to a registry of your own.
image:
  repository: didstream
  # By default, the chart's appVersion.
  tag: ""
  pullPolicy: IfNotPresent
imagePullSecrets: []

# Any of docs/settings.md. bootstrap-servers is required. A change restarts the pods, one at a time.
settings: {}

# The Secret that holds the bearer token of the dashboard and the metrics. The name is required.
httpToken:
  name: ""
  key: token

# Settings whose values are in Secrets, such as kafka.sasl.jaas.config: {name: kafka, key: jaas}
secretSettings: {}

# Read-only folders under /etc/didstream, each from any volume source, such as tls: {secret: {secretName: kafka-tls}}
mounts: {}

# The trust policy, as YAML or as the text of its file (--set-file). A change is taken up with no restart.
trustPolicy: null

# An image with your plugins' jars in this folder, and with cp. Each pod copies them when it starts.
plugins:
  image: ""
  path: /plugins

replicas: 2

# Half of the memory limit is heap. Without a limit on CPU, the number of threads follows the node's cores.
resources:
  requests: {cpu: "1", memory: 1536Mi}
  limits: {memory: 1536Mi}

storage:
  size: 10Gi
  # By default, the cluster's own.
  className: ""

# The chart makes a service account with these annotations, unless you name one of your own.
serviceAccount:
  name: ""
  annotations: {}

# The resolver as a Deployment, so that the pods which read tokens need not reach the internet or write documents.
# It shares settings, httpToken and plugins. It has only its own secretSettings, mounts and service account.
resolver:
  enabled: false
  replicas: 1
  settings: {}
  secretSettings: {}
  mounts: {}
  resources:
    requests: {cpu: 250m, memory: 1Gi}
    limits: {memory: 1Gi}
  serviceAccount:
    name: ""
    annotations: {}

# A ServiceMonitor and a PrometheusRule, which need the Prometheus Operator.
monitoring:
  enabled: false
  # The labels by which your Prometheus selects them.
  labels: {}
  interval: 15s
  # Give each release its own, where one Prometheus scrapes several. Grafana's dashboard expects didstream.
  job: didstream
  # Needed with settings.http-tls-certificate, such as {serverName: didstream, ca: {secret: {name: tls, key: ca.crt}}}
  tlsConfig: {}

# The rest applies to all pods.
disruptionBudget:
  enabled: true
  maxUnavailable: 1
# Variables, as in a container's spec, such as JAVA_OPTS.
env: []
podLabels: {}
podAnnotations: {}
# Set the three numbers to null where the cluster assigns them.
podSecurityContext:
  runAsNonRoot: true
  runAsUser: 10001
  runAsGroup: 10001
  fsGroup: 10001
  fsGroupChangePolicy: OnRootMismatch
  seccompProfile: {type: RuntimeDefault}
nodeSelector: {}
tolerations: []
affinity: {}
