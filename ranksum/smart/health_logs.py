"""The names of what NVMe and SCSI drives report."""

# By smartctl's label, in the order of the log page.
NVME_NAMES = {
    "critical warning": "critical_warning",
    "temperature": "temperature",
    "available spare": "available_spare",
    "available spare threshold": "available_spare_threshold",
    "percentage used": "percentage_used",
    "data units read": "data_units_read",
    "data units written": "data_units_written",
    "host read commands": "host_reads",
    "host write commands": "host_writes",
    "controller busy time": "controller_busy_time",
    "power cycles": "power_cycles",
    "power on hours": "power_on_hours",
    "unsafe shutdowns": "unsafe_shutdowns",
    "media and data integrity errors": "media_errors",
    "error information log entries": "num_err_log_entries",
    "warning comp. temperature time": "warning_temp_time",
    "critical comp. temperature time": "critical_comp_time",
}
SCSI_NAMES = {
    "elements in grown defect list": "grown_defects",
    "non-medium error count": "non_medium_errors",
    "current drive temperature": "temperature",
}
# By smartctl's JSON key. In smartd's words, so that a drive's log and its reports share columns.
SCSI_COUNTERS = {
    "errors_corrected_by_eccfast": "corr_by_ecc_fast",
    "errors_corrected_by_eccdelayed": "corr_by_ecc_delayed",
    "errors_corrected_by_rereads_rewrites": "corr_by_retry",
    "total_errors_corrected": "total_err_corrected",
    "correction_algorithm_invocations": "corr_algorithm_invocations",
    "gigabytes_processed": "gb_processed",
    "total_uncorrected_errors": "total_unc_errors",
}
LOG_ATTRIBUTES = (
    *(f"nvme_{name}" for name in NVME_NAMES.values()),
    *(f"scsi_{name}" for name in (*SCSI_NAMES.values(), "power_on_hours")),
    *(
        f"scsi_{operation}_{name}"
        for operation in ("read", "write", "verify")
        for name in SCSI_COUNTERS.values()
    ),
)
