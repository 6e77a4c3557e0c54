- id: rulefmt
  name: rulefmt
  description: Format the PromQL in Prometheus rule files
  entry: rulefmt --write
  language: node
  files: \.(ya?ml|rules?|alerts|promql)$
- id: rulefmt-lint
  name: rulefmt lint
  description: Report broken and risky Prometheus rules
  entry: rulefmt lint
  language: node
  files: \.(ya?ml|rules?|alerts|promql)$
  # One process has to see all files, to find a rule that stands in two of them.
  require_serial: true
