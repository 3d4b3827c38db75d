import re
import tomllib
from pathlib import Path

from tests.programs import run

CSRC = Path(__file__).parents[2] / "csrc"
C_TESTS = [Path(__file__).with_name("test_core.c"), CSRC / "host" / "ranksum_batch.c"]


def test_the_c_tests_pass_under_the_sanitizers(tool, tmp_path):
    sanitize = ["-fsanitize=address,undefined", "-fno-sanitize-recover=all"]
    run(tool("cc"), "-std=c99", "-O1", "-g", *sanitize, f"-I{CSRC}", *C_TESTS, "-o", tmp_path / "t")
    assert re.fullmatch(r"\d{5,} checks held and 0 did not\n", run(tmp_path / "t"))


def test_the_core_is_usable_from_cpp(tool, tmp_path):
    (tmp_path / "user.cpp").write_text(
        '#include "ranksum.h"\n'
        "int main() { uint32_t v[] = {9, 4}; return ranksum_sort(v, 2) || v[0] != 4; }\n"
    )
    run(tool("cc"), "-std=c99", "-c", CSRC / "ranksum.c", "-o", tmp_path / "core.o")
    strict = ["-std=c++11", "-Wall", "-Wextra", "-pedantic", "-Werror", f"-I{CSRC}"]
    run(tool("c++"), *strict, "user.cpp", "core.o", "-o", "user", cwd=tmp_path)
    assert run(tmp_path / "user") == ""


def test_the_core_needs_nothing_and_keeps_nothing(tool, tmp_path):
    flags = ["-std=c99", "-O2", "-ffreestanding", "-fno-stack-protector", "-fno-pic"]
    run(tool("cc"), *flags, "-c", CSRC / "ranksum.c", "-o", tmp_path / "core.o")
    kinds = {line.split()[-2] for line in run(tool("nm"), tmp_path / "core.o").splitlines()}
    assert "T" in kinds
    assert kinds <= set("TtRr"), "an undefined symbol or a mutable global"


def test_the_core_has_no_division_or_floating_point():
    source = (CSRC / "ranksum.c").read_text() + (CSRC / "ranksum.h").read_text()
    code = re.sub(r"/\*.*?\*/", "", source, flags=re.DOTALL)
    assert re.findall(r"[/%]|\bfloat\b|\bdouble\b", code) == []
    assert re.findall(r"#include <(.*)>", code) == ["stdbool.h", "stddef.h", "stdint.h"]


def test_every_branch_of_the_core_is_taken(tool, tmp_path):
    run(tool("cc"), "-std=c99", "-O0", "--coverage", f"-I{CSRC}", *C_TESTS, "-o", "t", cwd=tmp_path)
    run(tmp_path / "t")
    report = run(tool("gcov"), "--branch-probabilities", "--no-output", *tmp_path.glob("*.gcda"))
    [core] = [part for part in report.split("File ") if re.match(r"'.*/ranksum\.c'", part)]
    assert re.search(r"Taken at least once:100.00% of \d{3}", core), core


def test_the_version_macro_is_the_packages():
    project = tomllib.loads((CSRC.parent / "pyproject.toml").read_text())["project"]
    major, minor, patch = map(int, project["version"].split(".")[:3])
    macro = f"#define RANKSUM_VERSION {major * 10000 + minor * 100 + patch}u"
    assert macro in (CSRC / "ranksum.h").read_text()
