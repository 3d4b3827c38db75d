import pytest

from ranksum.core.session import Session
from ranksum.firmware.vectors.case import channel, config
from ranksum.firmware.vectors.ports import PortError
from ranksum.firmware.vectors.protocol import port_version, reply_line, send_request


class Parrot:
    """A port with one reply."""

    def __init__(self, reply):
        self.reply = reply
        self.asked = []

    def answer(self, request):
        self.asked.append(request)
        return self.reply

    def restart(self):
        self.asked.clear()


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
        send_request({"op": op}, Parrot(reply))
    assert caught.value.kind == "nonsense"


def test_a_reply_may_be_written_as_c_writes_hexadecimal():
    result = send_request({"op": "clear"}, Parrot("0x0 0X1F 1 1f\r\n"))
    assert result == {"status": "ok", "statistic": 31, "warning": True, "contributions": [31]}
    assert reply_line(result) == "0 1f 1 1f"


def test_a_config_that_is_refused_is_sent_no_further():
    port = Parrot("7")
    assert send_request({"op": "init", "config": config(channel())}, port) == {"status": "no_room"}
    assert port.asked == ["config 0 7fffffff 1 0"]


@pytest.mark.parametrize(("reply", "version"), [("0 2", 2), ("1", 1), ("0", 1), ("what?", 1)])
def test_a_port_that_does_not_know_its_version_has_version_1(reply, version):
    assert port_version(Parrot(reply)) == version


def test_a_request_may_be_in_upper_case_hexadecimal():
    assert Session().answer("sort FF a 1B\r\n") == "0 a 1b ff"


@pytest.mark.parametrize("word", ["0x10", "g", "-1", "1,2", "1\t2", "é", "1" + "0" * 16])
def test_a_request_with_anything_but_numbers_is_refused(word):
    assert Session().answer(f"sort 5 {word}") == "1"


@pytest.mark.parametrize("line", ["resume 4 0", "resume 1 2 ff", "resume 3 1 ff", "resume 0 1 ff"])
def test_a_resume_whose_bytes_do_not_fill_its_slots_is_refused(line):
    session = Session()
    send_request({"op": "init", "config": config(channel())}, session)
    assert session.answer("resume 1 1 ff") == "8"
    assert session.answer(line) == "1"
