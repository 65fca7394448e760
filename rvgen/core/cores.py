"""How many workers this machine can run, and whether they can be forked."""

import os
import sys


def usable_cores() -> int:
    """The cores that this process may use, by its affinity and its container's quota."""
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    try:
        with open("/sys/fs/cgroup/cpu.max") as file:
            quota, period = map(int, file.read().split())
    except (OSError, ValueError):
        return cores or 1
    return max(1, min(cores or 1, -(-quota // period)))


def can_fork() -> bool:
    """Whether workers may be processes: not on macOS or Windows, nor beside other threads."""
    wanted = os.environ.get("RVGEN_WORKERS") != "threads"
    return wanted and is_only_thread() and hasattr(os, "fork") and sys.platform != "darwin"


def is_only_thread() -> bool:
    threading = sys.modules.get("threading")
    return threading is None or threading.active_count() == 1
