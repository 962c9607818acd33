"""The versions of everything on this side of the link, and of the mod."""

import platform
from collections.abc import Iterator

from autopilot.doctor.findings import Finding
from autopilot.ksp.rpc import versions
from autopilot.version import __version__


def local_versions() -> Iterator[Finding]:
    python = f"{platform.python_version()} ({platform.python_implementation()})"
    yield Finding("autopilot", "ok", __version__)
    yield Finding("Python", "ok", python)
    yield Finding("OS", "ok", f"{platform.system()} {platform.release()} {platform.machine()}")
    newest = versions.pip_command(f"krpc=={versions.SUPPORTED[-1]}")
    remedy = f"Install the client of the same version as your mod, such as: {newest}"
    yield _version("kRPC client", versions.installed("krpc"), remedy)
    # Whether it suits the client shows on importing it, which connecting does.
    yield Finding("protobuf", "ok", versions.installed("protobuf"))


def mod_version(version: str) -> Finding:
    remedy = f"If flights misbehave, install one of {', '.join(versions.SUPPORTED)} in the game"
    return _version("kRPC mod", version or "not given", remedy)


def _version(check: str, version: str, remedy: str) -> Finding:
    if version in versions.SUPPORTED:
        return Finding(check, "ok", version)
    return Finding(check, "warning", f"{version}: not a version that we test", remedy)
