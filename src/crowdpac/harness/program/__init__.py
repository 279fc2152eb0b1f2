"""Implementations in other languages: the JSON-lines protocol of docs/protocol.md."""
