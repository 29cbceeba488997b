"""Packs the px64 module for pip (PEP 517), with the standard library alone.

Any other backend would have to be downloaded first.
"""

import base64
import hashlib
import io
import tarfile
import zipfile
from pathlib import Path

NAME = "px64-0.1.0"
METADATA = b"""\
Metadata-Version: 2.1
Name: px64
Version: 0.1.0
Summary: Bots for 64pixels, through the px64 program
Requires-Python: >=3.10
"""
WHEEL = b"""\
Wheel-Version: 1.0
Generator: px64
Root-Is-Purelib: true
Tag: py3-none-any
"""
HERE = Path(__file__).resolve().parent
MODULE = ["px64/__init__.py", "px64/_process.py", "px64/_types.py", "px64/py.typed"]


def _read(names: list[str]) -> dict[str, bytes]:
    return {name: (HERE / name).read_bytes() for name in names}


def _write_wheel(folder: str, files: dict[str, bytes]) -> str:
    info = NAME + ".dist-info/"
    files = files | {info + "METADATA": METADATA, info + "WHEEL": WHEEL}
    record = ""
    for name, data in files.items():
        digest = base64.urlsafe_b64encode(hashlib.sha256(data).digest())
        record += f"{name},sha256={digest.decode().rstrip('=')},{len(data)}\n"
    files[info + "RECORD"] = f"{record}{info}RECORD,,\n".encode()
    wheel = NAME + "-py3-none-any.whl"
    with zipfile.ZipFile(Path(folder, wheel), "w") as archive:
        for name, data in files.items():
            archive.writestr(name, data)
    return wheel


def build_wheel(
    wheel_directory: str, config_settings: object = None, metadata_directory: object = None
) -> str:
    return _write_wheel(wheel_directory, _read(MODULE))


def build_editable(
    wheel_directory: str, config_settings: object = None, metadata_directory: object = None
) -> str:
    return _write_wheel(wheel_directory, {"px64.pth": f"{HERE}\n".encode()})


def build_sdist(sdist_directory: str, config_settings: object = None) -> str:
    files = _read([*MODULE, "build_backend.py", "pyproject.toml"]) | {"PKG-INFO": METADATA}
    with tarfile.open(Path(sdist_directory, NAME + ".tar.gz"), "w:gz") as archive:
        for name, data in files.items():
            member = tarfile.TarInfo(f"{NAME}/{name}")
            member.size = len(data)
            archive.addfile(member, io.BytesIO(data))
    return NAME + ".tar.gz"
