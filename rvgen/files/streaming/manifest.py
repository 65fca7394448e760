"""The record, inside a folder of parts, of the run that they belong to.

Readers of datasets take every file in a folder for data, hidden or not. Polars passes over empty
files alone, and DuckDB's `folder/*` over subfolders alone. So format 2 keeps the record in the
names of empty files in a subfolder: JSON, compressed by zlib, in base 32, cut into numbered pieces.
Format 1 kept the same JSON in a file. Format 3 has a digest of the options, which the others list.
"""

import base64
import hashlib
import json
import os
import shutil
import zlib
from collections.abc import Mapping
from fnmatch import fnmatch
from typing import Any

from rvgen.core.errors import UsageError
from rvgen.files.writers.sink import DRAFTS, draft_name

# A later format must go on completing the folders of every earlier one.
FORMAT = 3
SUBFOLDER = ".rvgen"
FORMAT_1_FILE = ".rvgen-parts.json"
# Windows allows 260 characters in a whole path.
PIECE_LENGTH = 64


def manifest_path(folder: str) -> str | None:
    paths = (os.path.join(folder, name) for name in (SUBFOLDER, FORMAT_1_FILE))
    return next(filter(os.path.exists, paths), None)


def options_digest(options: Mapping[str, Any]) -> str:
    """Tells two runs apart, without showing a hidden column's expression or the user's values."""
    return hashlib.sha256(json.dumps(options, sort_keys=True).encode()).hexdigest()


def read_manifest(folder: str) -> dict[str, Any] | None:
    """What an earlier run recorded; None if the folder is new or empty."""
    path = manifest_path(folder)
    try:
        if path is None:
            if not all(fnmatch(name, DRAFTS) for name in os.listdir(folder)):
                raise UsageError(
                    f"{folder} is not empty, and is not a folder of rvgen's parts; name a new one"
                )
            return None
        manifest: dict[str, Any] = json.loads(_stored(path))
        version, _ = manifest["format"], int(manifest["seed"])
    except UsageError:
        raise
    except FileNotFoundError:
        return None
    except NotADirectoryError:
        raise UsageError(f"--parts needs -o to name a folder, and {folder} is a file") from None
    except OSError as error:
        raise UsageError(f"cannot read {path or folder}: {error.strerror}") from None
    except (ValueError, KeyError, TypeError, zlib.error):
        raise UsageError(f"{path} is damaged; name a new folder") from None
    if version not in range(1, FORMAT + 1):
        raise UsageError(f"{folder} is of format {version}, which needs a newer rvgen")
    if version < 3:
        manifest["options"] = options_digest(manifest.get("options", {}))
    return manifest


def _stored(path: str) -> bytes:
    if not os.path.isdir(path):
        with open(path, "rb") as file:
            return file.read()
    # File managers leave files of their own, such as .DS_Store.
    names = sorted(name for name in os.listdir(path) if name[0].isdigit())
    text = "".join(name.partition("-")[2] for name in names)
    return zlib.decompress(base64.b32decode(text + "=" * (-len(text) % 8), casefold=True))


def write_manifest(folder: str, record: Mapping[str, Any]) -> None:
    """Make the folder if need be. The record appears whole, or not at all."""
    packed = zlib.compress(json.dumps({"format": FORMAT, **record}).encode())
    text = base64.b32encode(packed).decode().rstrip("=").lower()
    path = os.path.join(folder, SUBFOLDER)
    draft = draft_name(path)
    try:
        os.makedirs(draft)
        for number, start in enumerate(range(0, len(text), PIECE_LENGTH)):
            name = f"{number:05}-{text[start : start + PIECE_LENGTH]}"
            open(os.path.join(draft, name), "xb").close()
        os.rename(draft, path)
    except OSError as error:
        raise UsageError(f"cannot make {folder}: {error.strerror}") from None
    finally:
        shutil.rmtree(draft, ignore_errors=True)
