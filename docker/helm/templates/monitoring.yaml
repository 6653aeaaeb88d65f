{{- if .Values.monitoring.enabled }}
{{- $release := dict "root" . "name" (include "didstream.name" .) }}
{{- $job := .Values.monitoring.job }}
apiVersion: monitoring.coreos.com/v1
kind: ServiceMonitor
metadata: {{- include "didstream.metadata" $release | nindent 2 }}
    {{- with .Values.monitoring.labels }}{{ toYaml . | nindent 4 }}{{ end }}
spec:
  selector:
    matchLabels: {{- include "didstream.selector" $release | nindent 6 }}
  endpoints:
    - port: http
      path: /metrics
      {{- if get .Values.settings "http-tls-certificate" }}
      scheme: https
      tlsConfig: {{ toJson (required "With TLS, set monitoring.tlsConfig to the certificate's ca and serverName" (.Values.monitoring.tlsConfig | default nil)) }}
      {{- end }}
      interval: {{ .Values.monitoring.interval }}
      authorization:
        credentials: {{ toJson .Values.httpToken }}
      relabelings:
        - {action: replace, targetLabel: job, replacement: {{ quote $job }}}
---
{{- /* alerts.yml is a link to the one file of rules, in docker/prometheus. */}}
{{- $rules := .Files.Get "alerts.yml" | replace `job="didstream"` (printf "job=%q" $job) | fromYaml }}
apiVersion: monitoring.coreos.com/v1
kind: PrometheusRule
metadata: {{- include "didstream.metadata" $release | nindent 2 }}
    {{- with .Values.monitoring.labels }}{{ toYaml . | nindent 4 }}{{ end }}
spec:
  groups: {{- required "The chart's alerts.yml has no rules; copy docker/prometheus/alerts.yml over it" $rules.groups | toYaml | nindent 4 }}
{{- end }}
