rule_files: [../../ranksum/report/verdicts/ranksum-alerts.yml]
evaluation_interval: 5m

tests:
  - name: drives alert by their status, unless they are gone
    interval: 5m
    input_series:
      - { series: 'ranksum_status{status="failing"}', values: 1x40 }
      - { series: "ranksum_problems", values: 0x40 }
      - { series: 'ranksum_drive_status{serial="BAD", model="M", status="failing"}', values: 1x40 }
      - { series: 'ranksum_drive_status{serial="BAD", model="M", status="warning"}', values: 0x40 }
      - { series: 'ranksum_drive_gone{serial="BAD", model="M"}', values: 0x40 }
      - { series: 'ranksum_drive_status{serial="GONE", model="M", status="failing"}', values: 1x40 }
      - { series: 'ranksum_drive_gone{serial="GONE", model="M"}', values: 1x40 }
      - { series: 'ranksum_drive_status{serial="SICK", model="M", status="warning"}', values: 1x40 }
      - { series: 'ranksum_drive_status{serial="DUMB", model="M", status="unknown"}', values: 1x40 }
    alert_rule_test:
      - eval_time: 5m
        alertname: RanksumDriveFailing
        exp_alerts:
          - exp_labels: { severity: critical, serial: BAD, model: M, status: failing }
            exp_annotations: { summary: Drive BAD is failing. Back it up and replace it. }
      - eval_time: 5m
        alertname: RanksumDriveWarning
        exp_alerts:
          - exp_labels: { severity: warning, serial: SICK, model: M, status: warning }
            exp_annotations: { summary: Drive SICK has a warning. Back it up; ranksum check says why. }
      - { eval_time: 1h, alertname: RanksumDriveUnwatched, exp_alerts: [] }
      - eval_time: 3h
        alertname: RanksumDriveUnwatched
        exp_alerts:
          - exp_labels: { severity: warning, serial: DUMB, model: M, status: unknown }
            exp_annotations: { summary: Drive DUMB is not being watched; ranksum check says why. }
      - { eval_time: 3h, alertname: RanksumCheckIncomplete, exp_alerts: [] }
      - { eval_time: 3h, alertname: RanksumAbsent, exp_alerts: [] }

  - name: a check that fails, goes stale or vanishes
    interval: 5m
    input_series:
      - { series: "ranksum_problems", values: 1x40 }
      - { series: 'ranksum_drive_last_reading_timestamp_seconds{serial="A"}', values: 0x700 }
      - { series: 'ranksum_drive_last_reading_timestamp_seconds{serial="B"}', values: 7200x700 }
    alert_rule_test:
      - eval_time: 3h
        alertname: RanksumCheckIncomplete
        exp_alerts:
          - exp_labels: { severity: warning }
            exp_annotations: { summary: ranksum check could not read all of its data. }
      - eval_time: 3h
        alertname: RanksumAbsent
        exp_alerts:
          - exp_labels: { severity: warning }
            exp_annotations: { summary: No result of ranksum check is being scraped. }
      - { eval_time: 49h, alertname: RanksumReadingsStale, exp_alerts: [] }
      - eval_time: 51h
        alertname: RanksumReadingsStale
        exp_alerts:
          - exp_labels: { severity: warning }
            exp_annotations: { summary: ranksum has no reading of any drive from the last two days. }

  - name: one host's results stop, while another's go on under the same instance
    interval: 5m
    input_series:
      - { series: 'ranksum_status{status="ok", instance="h", site="east"}', values: 1x70 }
      - { series: 'ranksum_status{status="ok", instance="h", site="west"}', values: 1x12 }
      - { series: 'ranksum_status{status="failing", instance="h", site="west"}', values: 0x12 }
      - { series: 'ranksum_status{status="ok", instance="rebooted"}', values: 1x12 _x6 1x50 }
    alert_rule_test:
      - { eval_time: 90m, alertname: RanksumResultsStopped, exp_alerts: [] }
      - eval_time: 4h
        alertname: RanksumResultsStopped
        exp_alerts:
          - exp_labels: { severity: warning, instance: h, site: west }
            exp_annotations: { summary: The results of ranksum check on h have stopped coming. }
      - { eval_time: 4h, alertname: RanksumAbsent, exp_alerts: [] }

  - name: a drive to watch alerts quietly, while it is in service
    interval: 5m
    input_series:
      - { series: 'ranksum_drive_watch{serial="WORN", model="M"}', values: 1x40 }
      - { series: 'ranksum_drive_in_service{serial="WORN", model="M"}', values: 1x40 }
      - { series: 'ranksum_drive_watch{serial="LEFT", model="M"}', values: 1x40 }
      - { series: 'ranksum_drive_in_service{serial="LEFT", model="M"}', values: 0x40 }
    alert_rule_test:
      - eval_time: 5m
        alertname: RanksumDriveWatch
        exp_alerts:
          - exp_labels: { severity: info, serial: WORN, model: M }
            exp_annotations: { summary: Drive WORN is worth watching; ranksum check says why. }
