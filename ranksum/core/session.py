"""The installed core as a port: it answers the test vectors' line protocol in this process."""

from ranksum.core.native import ffi, lib


class Session:
    """A session with the installed core, which answers one request line at a time."""

    def __init__(self) -> None:
        self._reply = ffi.new("char[]", lib.RANKSUM_REPLY_BYTES)
        self.restart()

    def restart(self) -> None:
        self._session = ffi.new("ranksum_session *")

    def answer(self, request: str) -> str:
        lib.ranksum_answer(self._session, request.encode(), self._reply)
        return str(ffi.string(self._reply).decode())
