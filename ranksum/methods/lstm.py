"""Train Xu et al.'s LSTM, which feeds 30 samples to 32 cells and dense layers of 128, 32 and 1."""

import numpy as np
import torch
from torch import nn

from ranksum.methods.history import Features, Matrix, compress
from ranksum.methods.learner import predict_distinct
from ranksum.methods.samples import Samples
from ranksum.methods.xu import Preprocessed

LENGTH = 30
_LITERAL_UPDATES = 400
_UPDATES = 120
_BATCH = 128
_LEARNING_RATE = 3e-3


class Lstm(Preprocessed):
    def make_features(self, names: list[str]) -> Features:
        """Return features with every attribute's level and latest change at each time step."""
        binary = np.tile(self.binary(names), 2)

        def make(past: Matrix) -> Matrix:
            levels = past[:, :, 1:]
            changes = np.diff(past, axis=2) if self.uses("differences") else np.zeros_like(levels)
            steps = np.concatenate([levels, changes], axis=1).transpose(0, 2, 1)
            return np.where(binary, np.sign(steps), compress(steps)).reshape(len(past), -1)

        return Features(names, range(LENGTH, -1, -1), [], make)

    def train(self, samples: Samples) -> None:
        with torch.random.fork_rng():
            torch.manual_seed(self.setting.seed)
            self.cells = nn.LSTM(samples.features.shape[1] // LENGTH, 32, batch_first=True)
            self.head = nn.Sequential(
                nn.Linear(32, 128), nn.ReLU(), nn.Linear(128, 32), nn.ReLU(), nn.Linear(32, 1)
            )
        self._run_gradient_descent(samples.distinct())
        # In single precision, a score's last digits depend on what else is in its batch.
        self.cells.double()
        self.head.double()

    def _run_gradient_descent(self, samples: Samples) -> None:
        inputs = _sequences(samples.features)
        labels = torch.tensor(samples.failing).float()
        # Drawn by the root of the weight, so that the all-zero sample does not fill a batch.
        roots = np.sqrt(samples.weights)
        rng = np.random.default_rng(self.setting.seed)
        optimiser = torch.optim.Adam(self._parameters(), _LEARNING_RATE)
        for _ in range(_LITERAL_UPDATES if self.literal else _UPDATES):
            batch = rng.choice(len(roots), _BATCH, p=roots / roots.sum())
            weights = torch.tensor(roots[batch] * roots.sum() / samples.weights.sum()).float()
            logits = self._logits(inputs[batch])
            loss = nn.functional.binary_cross_entropy_with_logits(logits, labels[batch], weights)
            optimiser.zero_grad()
            torch.autograd.backward(loss)
            optimiser.step()

    def predict(self, features: Matrix) -> Matrix:
        def run(distinct: Matrix) -> Matrix:
            with torch.no_grad():
                return self._logits(_sequences(distinct).double()).numpy()

        return predict_distinct(run, features)

    def size(self) -> int:
        return sum(parameter.numel() for parameter in self._parameters())

    def _parameters(self) -> list[nn.Parameter]:
        return [*self.cells.parameters(), *self.head.parameters()]

    def _logits(self, inputs: torch.Tensor) -> torch.Tensor:
        outputs, _ = self.cells(inputs)
        logits: torch.Tensor = self.head(outputs[:, -1])
        return logits[:, 0]


def _sequences(features: Matrix) -> torch.Tensor:
    """Reshape features to (samples, steps, inputs)."""
    return torch.tensor(features).float().reshape(len(features), LENGTH, -1)
