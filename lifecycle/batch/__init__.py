"""Long work in independent parts: on local cores or a cluster, and resumable."""
