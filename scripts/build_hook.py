"""Hatchling's build hook: it adds the compiled kernel to a wheel wherever that can be built."""

import os
import runpy
import sysconfig
from pathlib import Path
from subprocess import CalledProcessError
from tempfile import TemporaryDirectory

from hatchling.builders.hooks.plugin.interface import BuildHookInterface


class KernelHook(BuildHookInterface):
    def initialize(self, version, build_data):
        self.scratch = TemporaryDirectory()
        wanted = os.environ.get("RVGEN_KERNEL")
        if wanted == "0":
            return
        script = runpy.run_path(str(Path(self.root, "scripts", "build_kernel.py")))
        build = script["build"]
        try:
            library = build() if version == "editable" else build(Path(self.scratch.name))
        except (OSError, CalledProcessError) as error:
            if wanted == "1":
                raise
            self.app.display_warning(f"rvgen will run without its compiled kernel: {error}")
            return
        if version != "editable":
            platform = script["platform_tag"](sysconfig.get_platform())
            build_data["force_include"][str(library)] = f"rvgen/core/kernel/{library.name}"
            build_data.update(pure_python=False, tag=f"cp311-abi3-{platform}")

    def finalize(self, version, build_data, artifact_path):
        self.scratch.cleanup()
