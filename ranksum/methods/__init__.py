"""The methods that `compare` can run. Each has `fit(fleet)` and `score(fleet)`."""
