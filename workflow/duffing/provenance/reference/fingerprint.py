"""A hash of what a source file does, which its comments, docstrings and layout leave alone."""

import ast
from pathlib import Path

from duffing.hashing import hash_data, hash_file


def fingerprint(path: Path) -> str:
    """The hash of the syntax tree of a Python file, and of the bytes of any other."""
    if path.suffix == ".py":
        try:
            return hash_data(_plain(ast.parse(path.read_bytes())))
        except (SyntaxError, ValueError):
            pass
    return hash_file(path)


def _plain(node: object) -> object:
    """The tree as JSON data. Unlike `ast.dump`, it is the same in every version of Python."""
    if isinstance(node, list):
        return [_plain(item) for item in node if not _is_docstring(item)]
    if isinstance(node, ast.JoinedStr):
        # Some versions of Python pad the parts of an f-string with empty ones.
        return [_plain(part) for part in node.values if getattr(part, "value", None) != ""]
    if isinstance(node, ast.AST):
        # New versions add fields, which are empty in code that older ones can run.
        used = {name: item for name, item in ast.iter_fields(node) if item not in (None, [])}
        return {type(node).__name__: {name: _plain(item) for name, item in used.items()}}
    return ascii(node)


def _is_docstring(node: object) -> bool:
    return isinstance(node, ast.Expr) and isinstance(node.value, ast.Constant)
