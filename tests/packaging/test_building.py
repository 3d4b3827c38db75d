"""The Debian package's version, libraries and maintainer are worked out from the project."""

from itertools import pairwise

import pytest
from packaging.requirements import Requirement
from packaging.version import Version

from tests.programs import run
from tools.packaging.deb import debian_version, maintainer, operator_requirements


def test_dpkg_orders_versions_as_pip_does(tool):
    texts = ["0.4.0.dev0", "0.4.0a1", "0.4.0rc1.dev0", "0.4.0rc1", "0.4.0", "0.4.0.post1", "0.4.1"]
    versions = [debian_version(Version(text)) for text in texts]
    for earlier, later in pairwise(versions):
        run(tool("dpkg"), "--compare-versions", earlier, "lt", later)


def test_operators_get_no_library_of_analysis():
    names = {Requirement(text).name for text in operator_requirements()}
    assert {"apprise", "jinja2", "prometheus-client", "urllib3"} <= names
    assert not {"lightgbm", "matplotlib", "scikit-learn", "scipy"} & names


def test_the_maintainer_is_never_made_up(monkeypatch):
    monkeypatch.setenv("PATH", "")
    monkeypatch.setenv("DEBFULLNAME", "Storage team")
    monkeypatch.setenv("DEBEMAIL", "storage@example.com")
    assert maintainer() == "Storage team <storage@example.com>"
    monkeypatch.delenv("DEBEMAIL")
    with pytest.raises(SystemExit, match="Set DEBFULLNAME and DEBEMAIL"):
        maintainer()
