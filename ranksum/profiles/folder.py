"""Load and save a folder of profiles: one for each of some models, and one for all the others.

It needs no index, since each profile records the models that it was calibrated on.
"""

import json
import os
import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cache
from importlib import resources
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from ranksum.documents import dump_document
from ranksum.errors import InputError, listed, printable
from ranksum.notices import notify
from ranksum.output import write_files
from ranksum.profiles.profile import (
    BUILTIN,
    Profile,
    builtin_profile,
    calibrated_models,
    from_document,
    load_profile,
    to_document,
)
from ranksum.smart.models import is_same_model

OTHER_MODELS = "other-models.json"
_NAME_LENGTH_MAX = 80


@dataclass(frozen=True)
class Assignment:
    """A profile, and the drives of a fleet that it judges."""

    profile: Profile
    drives: NDArray[np.bool_]


@dataclass(frozen=True)
class ProfileSet:
    """Profiles by drive model or by family, and one for the others, which may be the only one."""

    others: Profile
    by_model: Mapping[str, Profile] = field(default_factory=dict)
    families: Sequence[Profile] = ()  # each records the drives that it is for

    @property
    def profiles(self) -> list[Profile]:
        return [*self.by_model.values(), *self.families, self.others]

    def for_model(self, model: str, kind: str = "disk") -> Profile:
        if model in self.by_model:
            return self.by_model[model]
        if alike := [known for known in self.by_model if is_same_model(known, model)]:
            return self.by_model[max(alike, key=len)]
        for profile in self.families:
            family = profile.calibration["family"]
            if family["kind"] == kind and re.search(family["models"], model, re.IGNORECASE):
                return profile
        return self.others

    def assign(
        self, models: NDArray[np.object_], kinds: Sequence[str] | None = None
    ) -> Iterator[Assignment]:
        """Yield each profile with the drives that it judges, given each drive's model and kind."""
        drives = list(zip(models, kinds or ["disk"] * len(models), strict=True))
        chosen = {drive: id(self.for_model(*drive)) for drive in set(drives)}
        owners = np.array([chosen[drive] for drive in drives])
        for key, profile in {id(profile): profile for profile in self.profiles}.items():
            if key in chosen.values():
                yield Assignment(profile, owners == key)


@cache
def builtin_profiles() -> ProfileSet:
    """Return the default profiles of `check`: one for each family, and one for all the rest."""
    folder = resources.files(__package__).joinpath("families")
    documents = [json.loads(file.read_text("utf-8")) for file in folder.iterdir()]
    families = [from_document(document, "a built-in family") for document in documents]
    families.sort(key=lambda profile: profile.calibration["family"]["name"])
    return ProfileSet(builtin_profile(), families=families)


def load_profiles(path: str) -> ProfileSet:
    """Load the profile in a file, or the profiles in a folder."""
    if not os.path.isdir(path):  # noqa: PTH112 (Path.is_dir raises on an overlong name)
        return ProfileSet(load_profile(path))
    if not Path(path, OTHER_MODELS).exists():
        if path == BUILTIN:
            return ProfileSet(load_profile(path))
        raise InputError(
            f"the folder {path} has no {OTHER_MODELS}, the profile for models that have none of "
            "their own. `ranksum calibrate --by-model -o DIR` writes such a folder."
        )
    by_model: dict[str, Profile] = {}
    files: dict[str, Path] = {}
    for file in _model_files(path):
        profile = Profile.load(file)
        models = calibrated_models(profile)
        if not models:
            raise InputError(f"{file} does not record the model that it is for. Move it elsewhere.")
        for model in models:
            if model in files:
                raise InputError(
                    f"{files[model]} and {file} are both for {printable(model)}. Remove one."
                )
            files[model] = file
            by_model[model] = profile
    return ProfileSet(Profile.load(Path(path, OTHER_MODELS)), by_model)


def save_profiles(profiles: ProfileSet, folder: str) -> None:
    """Write the profiles to a folder. No file is replaced until all are written."""
    names = file_names(profiles.by_model)
    files = {names[model]: profile for model, profile in profiles.by_model.items()}
    files[OTHER_MODELS] = profiles.others
    write_files(folder, {name: dump_document(to_document(each)) for name, each in files.items()})
    earlier = [file.name for file in _model_files(folder) if file.name not in files]
    if earlier:
        notify(
            f"{folder} also holds {listed(earlier, 3)}, which this run did not write. Any that "
            "you leave there will be used."
        )


def file_names(models: Iterable[str]) -> dict[str, str]:
    """Return a distinct file name for each model that is safe on any file system."""
    names = {}
    taken = {OTHER_MODELS}
    for model in models:
        stem = re.sub(r"[^a-z0-9]+", "-", model.lower()).strip("-")[:_NAME_LENGTH_MAX] or "model"
        name = f"{stem}.json"
        copies = 1
        while name in taken:
            copies += 1
            name = f"{stem}-{copies}.json"
        taken.add(name)
        names[model] = name
    return names


def _model_files(folder: str) -> list[Path]:
    files = sorted(Path(folder).glob("*.json"))
    return [file for file in files if file.name != OTHER_MODELS and not file.name.startswith(".")]
