"""Optional libraries, and the command that installs one that is missing."""

from importlib.util import find_spec

from ranksum.errors import InputError


def require(extra: str, purpose: str, *modules: str) -> None:
    if missing := [module for module in modules if find_spec(module) is None]:
        raise InputError(
            f"{purpose} needs {', '.join(missing)}. Install the extra ranksum[{extra}]: "
            f"in a clone of ranksum, run pip install '.[{extra}]'"
        )
