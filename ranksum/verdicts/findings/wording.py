"""Wording that the findings share."""

from ranksum.smart.attributes import describe, short_name

HEAT = "heat"  # the topic of every alarm that cooling would end
COOL_IT = "Cool it: check the fans and the airflow"
REPLACE_IT = "Back it up and replace it"


def titled(attribute: str) -> str:
    """`5 (Reallocated_Sector_Ct)` for `smart_5_raw`, and just the name if it has no title."""
    title = describe(attribute)
    if not title:
        return short_name(attribute)
    return f"{short_name(attribute)} ({title})"
