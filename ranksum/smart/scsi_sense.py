"""The cause that a SCSI drive gives for a bad verdict: its additional sense code and qualifier."""

WARNING = 0x0B  # often of the drive's surroundings; it predicts no failure
_PREDICTION = 0x5D
TOO_HOT = (0x01, 0x0A, 0x0C)  # qualifiers of a warning
_CAUSES = {
    (WARNING, 0x00): "a warning",
    (WARNING, 0x01): "specified temperature exceeded",
    (WARNING, 0x02): "enclosure degraded",
    (WARNING, 0x03): "background self-test failed",
    (WARNING, 0x04): "background pre-scan detected a medium error",
    (WARNING, 0x05): "background medium scan detected a medium error",
    (WARNING, 0x06): "non-volatile cache now volatile",
    (WARNING, 0x07): "degraded power to non-volatile cache",
    (WARNING, 0x08): "power loss expected",
    (WARNING, 0x0A): "high critical temperature limit exceeded",
    (WARNING, 0x0B): "low critical temperature limit exceeded",
    (WARNING, 0x0C): "high operating temperature limit exceeded",
    (WARNING, 0x0D): "low operating temperature limit exceeded",
    (_PREDICTION, 0x01): "media failure prediction threshold exceeded",
    (_PREDICTION, 0x02): "logical unit failure prediction threshold exceeded",
    (_PREDICTION, 0x03): "spare area exhaustion prediction threshold exceeded",
    (_PREDICTION, 0x73): "media impending failure, endurance limit met",
    (_PREDICTION, 0xFF): "failure prediction threshold exceeded, in its test mode",
}
# A prediction's qualifier has the part in its high four bits, from 1, and the sign in its low four.
_PARTS = ("hardware", "controller", "data channel", "servo", "spindle", "firmware")
_SIGNS = (
    "general hard drive failure",
    "drive error rate too high",
    "data error rate too high",
    "seek error rate too high",
    "too many block reassigns",
    "access times too high",
    "start unit times too high",
    "channel parametrics",
    "controller detected",
    "throughput performance",
    "seek time performance",
    "spin-up retry count",
    "drive calibration retry count",
)


def cause(code: int, qualifier: int) -> str:
    return f"{_meaning(code, qualifier)} (ASC {code:02X}h, ASCQ {qualifier:02X}h)"


def _meaning(code: int, qualifier: int) -> str:
    if (code, qualifier) in _CAUSES:
        return _CAUSES[code, qualifier]
    if code != _PREDICTION:
        return "a warning" if code == WARNING else "a cause of its vendor's own"
    part, sign = divmod(qualifier, 16)
    if 1 <= part <= len(_PARTS) and sign < len(_SIGNS):
        return f"{_PARTS[part - 1]} impending failure, {_SIGNS[sign]}"
    return "failure prediction threshold exceeded"
