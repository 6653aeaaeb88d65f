{{- /* Copies "from" into "into" with flat keys, since --set splits kafka.security.protocol at its dots. */}}
{{- define "didstream.flatten" -}}
{{- range $key, $value := .from }}
{{- if kindIs "map" $value }}
{{- include "didstream.flatten" (dict "from" $value "into" $.into "prefix" (print $.prefix $key ".")) }}
{{- else if kindIs "slice" $value }}
{{- $_ := set $.into (print $.prefix $key) (join "," $value) }}
{{- else if kindIs "string" $value }}
{{- $_ := set $.into (print $.prefix $key) $value }}
{{- else if not (kindIs "invalid" $value) }}
{{- /* Helm would print a million as 1e+06. */}}
{{- $_ := set $.into (print $.prefix $key) (toJson $value) }}
{{- end }}
{{- end }}
{{- end }}

{{- /* Fails on a secret, which would end in a ConfigMap. A config provider's ${...} is only a reference. */}}
{{- define "didstream.refuseSecret" -}}
{{- $value := regexReplaceAll `\$\{[^}]*\}` .value "" }}
{{- $byName := and (trim $value) (regexMatch `^(universal-resolver-header|http-verify-token)$|(password|secret|keystore\.key)$` .key) }}
{{- $inLogin := and (hasSuffix "jaas.config" .key) (regexMatch `(?i)(password|secret|token)\s*=\s*"?[^"\s;]` $value) }}
{{- $inUrl := regexMatch `://[^/@\s]*:[^/@\s]+@` $value }}
{{- if or $byName $inLogin $inUrl }}
{{- fail (printf "The setting %s holds a secret; put it in a Secret, and name that under secretSettings" .key) }}
{{- end }}
{{- end }}

{{- /* A component's settings, as a properties file. */}}
{{- define "didstream.settings" -}}
{{- $values := .root.Values }}
{{- $settings := dict }}
{{- include "didstream.flatten" (dict "from" $values.settings "into" $settings "prefix" "") }}
{{- include "didstream.flatten" (dict "from" .values.settings "into" $settings "prefix" "") }}

{{- $secrets := .values.secretSettings | default dict }}
{{- if not (or (get $settings "bootstrap-servers") (hasKey $secrets "bootstrap-servers")) }}
{{- fail "Set settings.bootstrap-servers; without it each pod would start a broker of its own" }}
{{- end }}
{{- $ours := dict "data" "storage" "http-host" "the chart" "http-port" "the chart" "http-token" "httpToken" "http-token-file" "httpToken" }}
{{- if $values.trustPolicy }}{{ $_ := set $ours "trust-policy" "trustPolicy" }}{{ end }}
{{- if $values.plugins.image }}{{ $_ := set $ours "plugins" "plugins.image" }}{{ end }}
{{- if $values.resolver.enabled }}{{ $_ := set $ours "resolver" "resolver.enabled" }}{{ end }}
{{- range $key, $source := $ours }}
{{- if or (hasKey $settings $key) (hasKey $secrets $key) }}
{{- fail (printf "Remove the setting %s, which comes from %s" $key $source) }}
{{- end }}
{{- end }}

{{- if $values.plugins.image }}{{ $_ := set $settings "plugins" "/var/run/didstream/plugins" }}{{ end }}
{{- if eq .role "pipeline" }}
{{- if $values.trustPolicy }}{{ $_ := set $settings "trust-policy" "/var/run/didstream/policy/policy.json" }}{{ end }}
{{- if $values.resolver.enabled }}{{ $_ := set $settings "resolver" "false" }}{{ end }}
{{- end }}
{{- range $key, $value := $settings }}
{{- include "didstream.refuseSecret" (dict "key" $key "value" $value) }}
{{ $key }} = {{ $value | replace `\` `\\` | replace "\n" `\n` | replace "\r" `\r` }}
{{- end }}
{{- end }}
