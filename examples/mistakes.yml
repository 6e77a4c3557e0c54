# Prometheus loads this file, and `rulefmt lint` finds three problems in it.
groups:
  - name: queue
    rules:
      - alert: QueueTooLong
        expr: sum by (queue) (queue_length{env=~"prod"}) > 1000
        labels:
          length: "{{ $value }}"
        annotations:
          summary: "{{ $labels.queue }} on {{ $labels.instance }} is too long"
