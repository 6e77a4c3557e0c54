apiVersion: monitoring.coreos.com/v1
kind: PrometheusRule
metadata:
  name: search
spec:
  groups:
  - name: search
    rules:
    - record: route:request_seconds:p99
      expr: >
        histogram_quantile(0.99,
        sum(rate(request_seconds_bucket{job="search",route!="/healthz"}[5m])) by (le,route,cluster))
