import pytest

from ranksum.firmware.vectors.case import channel, config
from ranksum.firmware.vectors.ports import PortError
from ranksum.firmware.vectors.protocol import perform, reply_line


class Parrot:
    """A port with one reply."""

    def __init__(self, reply):
        self.reply = reply
        self.asked = []

    def answer(self, request):
        self.asked.append(request)
        return self.reply


@pytest.mark.parametrize(
    ("op", "reply"),
    [
        ("clear", ""),
        ("clear", "0"),
        ("clear", "0 5 2 5"),  # a warning is 0 or 1
        ("clear", "1 5"),  # a refusal stands alone
        ("clear", "a"),  # the statuses end at 9
        ("save", "0 100"),  # no byte
        ("sort", "0 -1"),
    ],
)
def test_a_reply_of_the_wrong_shape_is_nonsense(op, reply):
    with pytest.raises(PortError, match=f"is not a reply to {op}") as caught:
        perform({"op": op}, Parrot(reply))
    assert caught.value.kind == "nonsense"


def test_a_reply_may_be_written_as_c_writes_hexadecimal():
    result = perform({"op": "clear"}, Parrot("0x0 0X1F 1 1f\r\n"))
    assert result == {"status": "ok", "statistic": 31, "warning": True, "contributions": [31]}
    assert reply_line(result) == "0 1f 1 1f"


def test_a_config_that_is_refused_is_sent_no_further():
    port = Parrot("7")
    assert perform({"op": "init", "config": config(channel())}, port) == {"status": "no_room"}
    assert port.asked == ["config 0 7fffffff 1 0"]
