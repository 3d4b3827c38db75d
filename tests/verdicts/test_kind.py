import pytest

from ranksum.verdicts.drive import drive_kind


def attributes(*numbers):
    return {f"smart_{number}_raw": 0 for number in numbers}


@pytest.mark.parametrize(
    ("model", "values", "kind"),
    [
        ("Some SSD", {"nvme_media_errors": 0}, "nvme"),
        ("M", {"scsi_grown_defects": 0, "rotation_rate": 7200}, "scsi"),
        ("Some SSD", {"rotation_rate": 7200}, "disk"),
        ("M", {"rotation_rate": 0}, "ssd"),
        ("CT500MX500", attributes(5), "ssd"),
        ("M", attributes(5), "disk"),
        ("M", attributes(177, 3, 7), "ssd"),
        ("M", attributes(177, 3, 7, 10), "disk"),
        ("M", attributes(177, 193), "disk"),
        ("M", attributes(3, 7, 10, 240, 167, 170, 173), "ssd"),
        ("ADATA_SP600", attributes(3, 7, 10), "ssd"),
    ],
)
def test_the_kind_of_a_drive(model, values, kind):
    assert drive_kind(model, values) == kind
