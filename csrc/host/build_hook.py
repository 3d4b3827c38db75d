"""Compiles the cffi binding when hatchling builds a wheel or an editable install."""

import re
import shutil
import sys
import tempfile
from pathlib import Path
from typing import Any

from cffi import FFI
from hatchling.builders.hooks.plugin.interface import BuildHookInterface

CONSTANTS = (
    "DEFAULT_WINDOW",
    "DEFAULT_REFERENCE",
    "POOL_MAX",
    "READING_MAX",
    "MISSING",
    "SAMPLE_MAX",
)
PROTOCOL = """
    #define RANKSUM_REPLY_BYTES ...
    typedef struct { ...; } ranksum_session;
    void ranksum_answer(ranksum_session *session, const char *request, char *reply);
"""
# The stable ABI of the oldest supported Python, so that one wheel serves all later ones.
ABI_TAG = "cp311-abi3"


def declarations(header: Path) -> str:
    """The header without its preprocessor lines, which cffi cannot parse."""
    text = re.sub(r"#ifdef __cplusplus.*?#endif", "", header.read_text("utf-8"), flags=re.DOTALL)
    return re.sub(r"^#.*$", "", text, flags=re.MULTILINE)


def compile_binding(csrc: Path, scratch: str) -> Path:
    ffi = FFI()
    ffi.cdef(declarations(csrc / "ranksum.h") + declarations(csrc / "host" / "ranksum_batch.h"))
    ffi.cdef("".join(f"#define RANKSUM_{name} ...\n" for name in CONSTANTS))
    ffi.cdef(PROTOCOL)
    ffi.set_source(
        "ranksum.core._native",
        '#include "host/ranksum_batch.c"\n#include "runner/ranksum_protocol.h"',
        include_dirs=[str(csrc)],
        py_limited_api=True,
        # The scan relies on loops being vectorised, and some Pythons are built with -O2.
        extra_compile_args=[] if sys.platform == "win32" else ["-O3"],
    )
    return Path(ffi.compile(tmpdir=scratch))


class BindingHook(BuildHookInterface):  # type: ignore[type-arg]
    def initialize(self, version: str, build_data: dict[str, Any]) -> None:
        root = Path(self.root)
        self.scratch = tempfile.TemporaryDirectory()
        library = compile_binding(root / "csrc", self.scratch.name)
        inside = f"ranksum/core/{library.name}"
        if version == "editable":
            # A running process may have the old file mapped, so it is not written over.
            (root / inside).unlink(missing_ok=True)
            shutil.copy(library, root / inside)
        else:
            build_data["force_include"][str(library)] = inside
            # `export` and `vectors` hand these out.
            for source in (root / "csrc").rglob("*.[ch]"):
                build_data["force_include"][str(source)] = (
                    f"ranksum/{source.relative_to(root).as_posix()}"
                )
        build_data["pure_python"] = False
        build_data["tag"] = f"{ABI_TAG}-{self.platform_tag()}"

    def platform_tag(self) -> str:
        """Hatchling's, which knows the macOS versions that pip accepts. sysconfig's does not."""
        tag: str = self.build_config.builder.get_best_matching_tag()
        return tag.rpartition("-")[2]

    def finalize(self, version: str, build_data: dict[str, Any], artifact_path: str) -> None:
        self.scratch.cleanup()
