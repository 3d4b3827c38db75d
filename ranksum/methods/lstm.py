"""Xu et al.'s LSTM: 30 samples into 32 cells, then dense layers of 128, 32 and 1."""

from typing import Any

import numpy as np
import torch
from torch import nn

from ranksum.fleet.fleet import Fleet
from ranksum.methods.history import Features, Matrix, compress
from ranksum.methods.method import Setting
from ranksum.methods.xu import Classifier

LENGTH = 30
_UPDATES, _BATCH = 400, 128


class Lstm(Classifier):
    def __init__(self, setting: Setting) -> None:
        super().__init__(setting, "lstm")

    def make_features(self, names: list[str]) -> Features:
        """Each step has each level and its last change. The cells can find the longer ones."""

        def make(past: Matrix) -> Matrix:
            levels, changes = past[:, :, 1:], np.diff(past, axis=2) * self.uses("differences")
            steps = np.concatenate([levels, changes], axis=1).transpose(0, 2, 1)
            binary = np.tile(self.binary(names), 2)
            return np.where(binary, np.sign(steps), compress(steps)).reshape(len(past), -1)

        return Features(names, range(LENGTH, -1, -1), [], make)

    def fit(self, fleet: Fleet) -> None:
        samples = self.prepare(fleet).distinct()
        inputs, labels = self._tensor(samples.features), torch.tensor(samples.failing).float()
        # Drawn by the root of the weight, so that the all-zero sample does not fill a batch.
        roots = np.sqrt(samples.weights)
        rng = np.random.default_rng(self.setting.seed)
        with torch.random.fork_rng():
            torch.manual_seed(self.setting.seed)
            self.cells = nn.LSTM(inputs.shape[2], 32, batch_first=True)
            self.head = nn.Sequential(
                nn.Linear(32, 128), nn.ReLU(), nn.Linear(128, 32), nn.ReLU(), nn.Linear(32, 1)
            )
        optimiser = torch.optim.Adam([*self.cells.parameters(), *self.head.parameters()], 3e-3)
        for _ in range(_UPDATES):
            batch = rng.choice(len(roots), _BATCH, p=roots / roots.sum())
            weights = torch.tensor(roots[batch] * roots.sum() / samples.weights.sum()).float()
            loss = nn.functional.binary_cross_entropy_with_logits(
                self._run(inputs[batch]), labels[batch], weights
            )
            optimiser.zero_grad()
            torch.autograd.backward(loss)
            optimiser.step()
        # In single precision, a score's last digits depend on what else is in its batch.
        self.cells.double()
        self.head.double()

    def predict(self, features: Matrix) -> Any:
        distinct, which = np.unique(features, axis=0, return_inverse=True)
        with torch.no_grad():
            return self._run(self._tensor(distinct).double()).numpy()[which.ravel()]

    def size(self) -> int:
        return sum(part.numel() for net in (self.cells, self.head) for part in net.parameters())

    def _tensor(self, features: Matrix) -> Any:
        return torch.tensor(features).float().reshape(len(features), LENGTH, -1)

    def _run(self, inputs: Any) -> Any:
        return self.head(self.cells(inputs)[0][:, -1])[:, 0]
