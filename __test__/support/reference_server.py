"""Runs iscc-search's own server on a free port of loopback, and prints that port."""

import socket

import uvicorn
from iscc_search.server import app
from usearch.index import Index

# Its graphs are built on several threads, so which neighbours they miss would differ between runs.
approximate = Index.search
Index.search = lambda *args, **options: approximate(*args, **{**options, "exact": True})

listener = socket.create_server(("127.0.0.1", 0))
print(listener.getsockname()[1], flush=True)
uvicorn.Server(uvicorn.Config(app, log_level="error")).run([listener])
