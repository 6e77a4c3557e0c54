# Alerts for the checkout service. Untidy on purpose.
groups:
  - name: checkout
    rules:
      - alert: CheckoutDown
        expr: up{job="checkout"}==0
        for: 2m
        labels: {severity: page}

      # The threshold comes from the error budget.
      - alert: CheckoutErrors
        expr: SUM(rate(http_requests_total{job="checkout",code=~"5.."}[5m])) BY (route) / SUM(rate(http_requests_total{job="checkout"}[5m])) BY (route)>0.05
        for: 10m
        annotations:
          summary: '{{ $labels.route }} fails {{ $value | humanizePercentage }} of its requests'
          description: "Start with the last deployment."

      - alert: CheckoutDiskFills
        expr: |
          predict_linear(node_filesystem_avail_bytes{job="checkout"}[6h],24*3600)<0
          # A read-only disk cannot fill.
          and on(instance,device) node_filesystem_readonly==0
        for: 1h
