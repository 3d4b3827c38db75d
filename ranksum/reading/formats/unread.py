"""Explain why one of smartctl's reports is not a reading of a drive, and what to do about it."""

import re
from dataclasses import dataclass, replace

from ranksum.errors import Place, printable
from ranksum.fleet.attempts import Attempt, Outcome
from ranksum.fleet.diagnostics import Skip, UnreadFile
from ranksum.reading.files.names import date_in_name
from ranksum.reading.formats.drive_reports import DriveReport, is_blanked
from ranksum.reading.formats.unsupported import mentions_drive_data, unsupported_data
from ranksum.smart.devices import Location, controller_named_in
from ranksum.smart.models import RAID_VOLUME, why_not_a_drive

# With -n, smartctl says SLEEP when the command that asks for the power mode fails.
_SLEEP_MODE = r"\bin SLEEP\b"
_ASLEEP = re.compile(r"Device is in (?!ACTIVE|SLEEP)[\w ()]{1,40} mode|\bin STANDBY", re.IGNORECASE)
_ERROR_LINE = re.compile(
    r"\bfailed\b(?! (segment|in segment))|Permission denied|Unable to detect|Unknown USB bridge"
    r"|requires option|please try adding|Probable ATA device|Terminate command early"
    r"|No such device|Input/output error|device is NOT READY|Short INQUIRY response"
    r"|response length too short|SMART Disabled|SMART support is: (Unavailable|Disabled)"
    f"|{_SLEEP_MODE}",
    re.IGNORECASE,
)
# Each key is a pattern for smartctl's messages. The first that matches chooses the advice.
_REMEDIES = {
    _SLEEP_MODE: "That means that it would not give its power mode. Ask it again without -n",
    r"no device node": "In a container, pass the device in, or leave it out with --ignore",
    r"USB bridge": "Please specify device type with the -d option: -d sat suits most bridges",
    r"Permission denied|Operation not permitted|Error=5\b": "Run smartctl as root or administrator",
    r"cciss,N": "Ask each disk behind the controller with -d cciss,N",
    r"megaraid,N": "Ask each disk behind the controller with -d megaraid,N",
    r"Probable ATA device": "Ask it with -d sat",
    r"Unable to detect|requires option": "Give its type with -d; smartctl --scan-open lists them",
    r"SMART Disabled|support is: Disabled": "Turn SMART on with smartctl -s on",
    r"support is: Unavailable": (
        "If it is a SATA drive behind an adapter, ask it with -d sat. Otherwise check the drive, "
        "its cable and the kernel's log"
    ),
}
_USUAL_REMEDY = "Check the drive, its cable and the kernel's log"
# smartctl will not open some controllers' volumes, and says only this of them.
_REFUSED_VOLUME = re.compile(r"please try adding '-d megaraid|requires option '-d cciss")


@dataclass(frozen=True)
class ReportedDevice:
    """The device that a report is about. A text field is empty if the report does not give it."""

    place: Place
    location: Location
    serial: str
    model: str
    time: int | None

    def reading(self, line: int, values: dict[str, float], position: int = 0) -> DriveReport:
        file = self.place.file
        return DriveReport(
            file, line, self.serial, self.model, self.time, values, position, self.location
        )

    def unread(self, why: str) -> Attempt:
        return self._attempt("unread", why)

    def asleep(self) -> Attempt:
        return self._attempt("asleep", "was asleep, so smartctl took no reading")

    def volume(self, why: str) -> Attempt:
        """Return the attempt on a RAID volume. `why` names the -d of its disks, if there is one."""
        return replace(self._attempt("volume", why), controller=controller_named_in(why))

    def _attempt(self, outcome: Outcome, why: str) -> Attempt:
        serial = None if is_blanked(self.serial) else self.serial.strip()
        name = self.location.name or "the drive"
        if serial:
            name += f" ({serial})"
        return Attempt(
            outcome,
            self.place,
            f"{self.place}: {printable(name[:200])} {why}.",
            self.location,
            time=self.time or date_in_name(self.place.file),
            serial=serial,
            model=self.model.strip() or None,
        )


def not_the_drive(
    reported: ReportedDevice, *, has_counters: bool, is_scsi: bool = True
) -> Attempt | None:
    """Return the attempt if a volume, a virtual disk or an adapter answered in a drive's place.

    These answer that all is well, whatever the state of the drives behind them.
    """
    model = reported.model.strip()
    if description := why_not_a_drive(model, is_scsi=is_scsi):
        attempt = reported.volume if description.startswith(RAID_VOLUME) else reported.unread
        return attempt(f"is {description}")
    if not is_scsi:
        return None
    # Newer versions of smartctl leave out the vendor and product when the vendor is ATA.
    vendor_left_out = not model and bool(reported.serial) and not has_counters
    if vendor_left_out or re.match(r"ATA\b", model):
        return reported.unread(
            "is a SATA drive that was asked as SCSI, which hides its health. Ask it with -d sat"
        )
    return None


def first_error_line(messages: str) -> str | None:
    """Return the first line in which smartctl says that it could not do what it was asked."""
    return next((line.strip() for line in messages.splitlines() if _ERROR_LINE.search(line)), None)


def why_no_reading(
    reported: ReportedDevice, messages: str, failure: str | None
) -> Attempt | Skip | UnreadFile:
    """Return why a report is empty: the drive slept, did not answer, or was not asked for data.

    `messages` are smartctl's. `failure` describes any other sign that a command failed.
    """
    if _ASLEEP.search(messages):
        return reported.asleep()
    failure = first_error_line(messages) or failure
    if failure is None and mentions_drive_data(messages):
        return unsupported_data(reported.place)
    if failure is None:
        place = reported.place
        return Skip(place, f"{place}: the report has no attributes or health log.")
    signs = (sign for sign in _REMEDIES if re.search(sign, messages, re.IGNORECASE))
    remedy = next(map(_REMEDIES.get, signs), _USUAL_REMEDY)
    attempt = reported.volume if _REFUSED_VOLUME.search(messages) else reported.unread
    return attempt(f"could not be read ({printable(failure[:120])}). {remedy}")
