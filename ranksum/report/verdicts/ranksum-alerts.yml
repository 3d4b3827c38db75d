# Prometheus's alert rules for what `ranksum check --format prometheus` writes.
groups:
  - name: ranksum
    rules:
      - alert: RanksumDriveFailing
        expr: ranksum_drive_status{status="failing"} == 1 unless ignoring (status) ranksum_drive_gone == 1
        labels:
          severity: critical
        annotations:
          summary: "Drive {{ $labels.serial }} is failing. Back it up and replace it."

      - alert: RanksumDriveWarning
        expr: ranksum_drive_status{status="warning"} == 1 unless ignoring (status) ranksum_drive_gone == 1
        labels:
          severity: warning
        annotations:
          summary: "Drive {{ $labels.serial }} has a warning. Back it up; ranksum check says why."

      - alert: RanksumDriveUnwatched
        expr: ranksum_drive_status{status="unknown"} == 1 unless ignoring (status) ranksum_drive_gone == 1
        for: 2h
        labels:
          severity: warning
        annotations:
          summary: "Drive {{ $labels.serial }} is not being watched; ranksum check says why."

      # This one is quiet: route its severity to a dashboard or a ticket, and not to a pager.
      - alert: RanksumDriveWatch
        expr: ranksum_drive_watch == 1 and ranksum_drive_in_service == 1
        labels:
          severity: info
        annotations:
          summary: "Drive {{ $labels.serial }} is worth watching; ranksum check says why."

      - alert: RanksumCheckIncomplete
        expr: ranksum_problems > 0
        for: 2h
        labels:
          severity: warning
        annotations:
          summary: "ranksum check could not read all of its data."

      # This also fires when the check has stopped running, and its last file is still served.
      - alert: RanksumReadingsStale
        expr: time() - max without (serial, model) (ranksum_drive_last_reading_timestamp_seconds) > 2 * 86400
        labels:
          severity: warning
        annotations:
          summary: "ranksum has no reading of any drive from the last two days."

      # One host's results have stopped, whatever the others do. A retired host is let go in a week.
      - alert: RanksumResultsStopped
        expr: max without (status) (max_over_time(ranksum_status[7d])) unless max without (status) (ranksum_status)
        for: 2h
        labels:
          severity: warning
        annotations:
          summary: "The results of ranksum check on {{ $labels.instance }} have stopped coming."

      - alert: RanksumAbsent
        expr: absent(ranksum_status)
        for: 2h
        labels:
          severity: warning
        annotations:
          summary: "No result of ranksum check is being scraped."
