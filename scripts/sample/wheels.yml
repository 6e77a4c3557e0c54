# A manifest with long queries, so that most kinds of line break are made.
apiVersion: monitoring.coreos.com/v1
kind: PrometheusRule
metadata:
  name: wheels
spec:
  groups:
    - name: wheels
      rules:
        - alert: WheelWobbles
          expr: 100 * sum(rate(wheel_wobbles_total{hall=~"east|west", potter!="", clay!~"stone\\.ware|porcelain", size="large", speed="high", job="wheel"}[5m])) by (hall) / ignoring () group_left sum(rate(wheel_turns_total{hall=~"east|west", potter!="", size="large", job="wheel"}[5m])) by (hall) * 2 > .5
          annotations:
            summary: 'The potter''s wheel
              wobbles.'
            description: "It wobbles in {{ $labels.hall }}.\n\
              Centre the clay."
            advice: Stop it,
              and start again.
        - alert: WheelSlow
          expr: |2
              histogram_quantile(0.9, sum by (le, hall, potter, clay) (rate(wheel_turn_seconds_bucket{hall=~"east|west", potter!="", size="large"}[5m]))) > 2
            # Not at night.
            unless on () (max(wheel_lights_on{hall=`east`}) by (hall) == 0 and count({__name__=~"wheel_.+"}) > 0) # Nor when idle.
