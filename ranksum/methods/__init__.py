"""Every method that `compare` can run, each as `fit(fleet)` and `score(fleet)`."""
