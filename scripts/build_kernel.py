"""Build the compiled kernel in this checkout: `python -m scripts.build_kernel`.

It needs GCC or Clang and Python's headers, and heeds CC, CFLAGS and ARCHFLAGS. The wheel's build
hook calls it too.
"""

import os
import re
import runpy
import shlex
import shutil
import subprocess
import sys
import sysconfig
from pathlib import Path

PACKAGE = Path(__file__).parents[1] / "rvgen" / "core" / "kernel"
LIBRARY = "_loops.abi3.so"
# A fused multiply-add rounds once instead of twice, and so would change seeded values.
EXACT = ["-ffp-contract=off", "-fno-fast-math", "-fno-math-errno"]


def compiler() -> list[str]:
    if "CC" in os.environ:
        return shlex.split(os.environ["CC"])
    pythons = shlex.split(sysconfig.get_config_var("CC") or "cc")
    return pythons if shutil.which(pythons[0]) else ["cc"]


def platform_tag(platform):
    """From macOS 11 on, pip knows only tags whose minor version is 0."""
    platform = re.sub(r"^macosx-(1[1-9]|[2-9]\d)(\.\d+)*-", r"macosx-\1.0-", platform)
    return re.sub(r"[-.]", "_", platform)


def build(folder: Path = PACKAGE) -> Path:
    """The library. Raises `OSError` or `CalledProcessError` if it cannot be built."""
    command = [*compiler(), "-std=gnu11", "-O3", "-Wall", "-Wextra", "-fvisibility=hidden"]
    command += ["-fno-strict-aliasing"]
    command += shlex.split(f"{os.environ.get('CFLAGS', '')} {os.environ.get('ARCHFLAGS', '')}")
    command += [*EXACT, "-fPIC", "-shared", f"-I{sysconfig.get_path('include')}"]
    if sys.platform == "darwin":
        command += ["-undefined", "dynamic_lookup"]
    checksum = runpy.run_path(str(PACKAGE / "checksum.py"))["checksum"]
    command.append(f"-DSOURCES={checksum()}")
    sources = sorted(PACKAGE.glob("src/*.c"))
    subprocess.run([*command, *sources, "-lm", "-o", folder / LIBRARY], check=True)
    return folder / LIBRARY


if __name__ == "__main__":
    try:
        print(f"built {build()}")
    except (OSError, subprocess.CalledProcessError) as error:
        sys.exit(f"the kernel was not built: {error}")
