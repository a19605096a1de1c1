"""Set Landfall up in .venv if need be, and then run or test it, on Windows, macOS or Linux.

    python run.py                  serve the dashboard
    python run.py solve FILE ...   any other words go to the `landfall` command
    python run.py test [ARGS]      run the tests; the arguments go to pytest
    python run.py lowest [ARGS]    the same, with the lowest versions that requirements.txt allows
    python run.py check            run the formatters' checks, the linters and the type checker
    python run.py setup            only set up, with the tools for development

This file uses the standard library alone, and no syntax newer than Python 3.6's, so that an old
Python gets as far as saying that it is too old.
"""

import hashlib
import os
import platform
import re
import shutil
import signal
import subprocess
import sys
import sysconfig
from pathlib import Path

CHECKOUT = Path(__file__).resolve().parent
OLDEST_PYTHON = (3, 11)
SPECIFICATIONS = ("pyproject.toml", "requirements.txt", "requirements-dev.txt")
# Each process of the tests may start a browser and a server, so more would want too much memory.
PARALLEL_TESTS = ["--numprocesses=auto", "--maxprocesses=4", "--dist=worksteal"]
CHECKS = [
    ["ruff", "check", "."],
    ["ruff", "format", "--check", "."],
    ["deno", "fmt", "--check"],
    ["deno", "lint"],
    ["lint-imports"],
    ["mypy"],
]
LOG_LINES_SHOWN = 8
# What `import planner` finds in the environment. It puts the checkout's package in its own place.
FORWARDER = """import importlib.util, sys
spec = importlib.util.spec_from_file_location(__name__, {!a})
sys.modules[__name__] = importlib.util.module_from_spec(spec)
spec.loader.exec_module(sys.modules[__name__])
"""

COMPILER_ADVICE = {
    "win32": (
        "Use Python 3.11, 3.12 or 3.13 for x64, which needs none, or install Microsoft's "
        "C++ Build Tools."
    ),
    "darwin": "Install one with: xcode-select --install",
    "linux": "On Debian or Ubuntu, install them with: sudo apt install g++ python3-dev",
}
# What pip's log says when an installation fails for a known reason.
NO_COMPILER = re.compile(
    r"Unknown compiler|cannot compile programs|Microsoft Visual C\+\+|xcrun: error"
    r"|Python\.h: No such file|Python dependency not found"
)
NO_HDF5 = re.compile(r"did not find HDF5")
# pyproj, GDAL's bindings, numba's LLVM and Arrow, when pip falls back on their source.
NOT_BUILT = re.compile(
    r"proj executable not found|gdal-config|GDAL_VERSION|llvm-config|provided by .(LLVM|Arrow)"
)
NO_NETWORK = re.compile(r"NewConnectionError|ConnectTimeoutError|ProxyError|SSLError")


class SetupError(Exception):
    """Landfall cannot be set up. The message names the cause and the fix."""


class Environment:
    """A virtual environment in which the checkout is installed."""

    def __init__(self, folder: Path) -> None:
        self.folder = folder
        # Says where the checkout lay, on what processor, and what was asked for last time.
        self.receipt = folder / "landfall-receipt.txt"

    def program(self, name: str) -> str:
        if sys.platform == "win32":
            return str(self.folder / "Scripts" / f"{name}.exe")
        return str(self.folder / "bin" / name)

    def prepare(self, with_tools: bool, pins: "tuple[str, ...]" = ()) -> None:
        """Make the environment, or bring it up to date."""
        if self.is_stale():
            self._create()
        wanted = [*whereabouts(), specifications_digest()]
        if with_tools:
            wanted.append("tools")
        if self._receipt_lines()[: len(wanted)] != wanted:
            self._install([".[dev]" if with_tools else ".", *pins])
            self._link_checkout()
            self.receipt.write_text("\n".join(wanted), encoding="utf-8")

    def is_stale(self) -> bool:
        """Return whether it is missing, broken, moved, or made for another Python or processor."""
        receipt = self._receipt_lines()
        if receipt and receipt[:2] != whereabouts():
            return True
        probe = f"import sys, pip; sys.exit(sys.version_info[:2] != {sys.version_info[:2]})"
        try:
            command = [self.program("python"), "-c", probe]
            return subprocess.call(command, stderr=subprocess.DEVNULL) != 0
        except OSError:
            return True

    def run(self, name: str, *arguments: str) -> int:
        """Run one of its tools in the checkout, and return the exit status."""
        variables = {**os.environ, "DENO_NO_UPDATE_CHECK": "1"}
        return subprocess.call([self.program(name), *arguments], cwd=CHECKOUT, env=variables)

    def _receipt_lines(self) -> "list[str]":
        if not self.receipt.is_file():
            return []
        return self.receipt.read_text(encoding="utf-8").splitlines()

    def _create(self) -> None:
        if self.folder.exists():
            say(f"{self.folder.name} is broken, was moved or is another Python's. Making it anew.")
            shutil.rmtree(self.folder, ignore_errors=True)
        # A Python that runs from the environment just deleted can no longer be started.
        python = getattr(sys, "_base_executable", sys.executable)
        made = run_logged([python, "-m", "venv", str(self.folder)])
        if made.returncode != 0:
            raise SetupError(
                f"Python could not make {self.folder}. Check that the folder can be written and "
                "that Landfall is not running. On Debian or Ubuntu, also run: "
                f"sudo apt install python3-venv\n\n{last_lines(made.stdout)}"
            )

    def _install(self, requirements: "list[str]") -> None:
        say(f"Installing Landfall's libraries into {self.folder.name}. This takes a few minutes.")
        # An older release that comes built is better than a newer one that needs compiling.
        # Python compiles the few modules that Landfall imports as it first meets them.
        options = ["--prefer-binary", "--no-compile", "--editable"]
        done = run_logged([self.program("python"), "-m", "pip", "install", *options, *requirements])
        if done.returncode != 0:
            log = self.folder / "install.log"
            log.write_text(done.stdout, encoding="utf-8")
            raise SetupError(f"{diagnosis(done.stdout, sys.platform)}\nThe full log is in {log}.")

    def _link_checkout(self) -> None:
        """Replace the .pth file by which pip leads to the checkout with a module that does so.

        On Windows, Python 3.11 reads such a file in the ANSI code page, and so misses C:\\José.
        On macOS it skips a hidden one, and iCloud hides everything in a folder named .venv.
        """
        packages = Path(sysconfig.get_path("purelib", "venv", {"base": str(self.folder)}))
        for path_file in packages.glob("*landfall_planner.pth"):
            path_file.unlink()
        forwarder = packages / "planner" / "__init__.py"
        forwarder.parent.mkdir(parents=True, exist_ok=True)
        source = FORWARDER.format(str(CHECKOUT / "planner" / "__init__.py"))
        forwarder.write_text(source, encoding="ascii")


def whereabouts() -> "list[str]":
    """Return what an environment is tied to: the checkout's place, and the processor.

    A Mac's one Python may run as either of two machines, and Windows on ARM runs Pythons for both.
    """
    return [str(CHECKOUT), f"{platform.machine()} {sysconfig.get_config_var('EXT_SUFFIX')}"]


def diagnosis(log: str, system: str) -> str:
    """Return the cause of a failed installation, and its fix."""
    if NO_COMPILER.search(log):
        advice = COMPILER_ADVICE.get(system, COMPILER_ADVICE["linux"])
        return (
            "A library has to be compiled for this computer, and no C++ compiler with Python's "
            f"headers was found. {advice}"
        )
    if NO_HDF5.search(log):
        return (
            "netCDF4 does not come built for this computer. Install the HDF5 and NetCDF libraries "
            "and try again. On a Mac: brew install hdf5 netcdf"
        )
    if NOT_BUILT.search(log):
        return (
            "A library is not published for this computer with this Python. Use Python 3.13, and "
            "on Windows the one for x64. A Mac with Apple silicon needs macOS 14 or later."
        )
    if NO_NETWORK.search(log):
        return "The libraries could not be downloaded. Connect to the internet, just this once."
    return f"The libraries could not be installed:\n\n{last_lines(log)}\n"


def lowest_versions(requirements: str) -> "tuple[str, ...]":
    """Return each requirement pinned to its lower bound."""
    bounds = re.findall(r"^([\w.-]+)>=([\w.]+)", requirements, flags=re.MULTILINE)
    return tuple(f"{name}=={version}" for name, version in bounds)


def specifications_digest() -> str:
    content = b"".join((CHECKOUT / name).read_bytes() for name in SPECIFICATIONS)
    return hashlib.sha256(content).hexdigest()


def run_logged(command: "list[str]") -> "subprocess.CompletedProcess[str]":
    return subprocess.run(
        command,
        cwd=CHECKOUT,
        env={**os.environ, "PYTHONIOENCODING": "utf-8"},
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        encoding="utf-8",
        errors="replace",
    )


def last_lines(log: str) -> str:
    return "\n".join(log.strip().splitlines()[-LOG_LINES_SHOWN:])


def say(message: str) -> None:
    # Standard output is left to the command, whose JSON may be going to a file.
    print(message, file=sys.stderr)


def check_python() -> None:
    if sys.version_info < OLDEST_PYTHON:
        needed = "{}.{}".format(*OLDEST_PYTHON)
        found = "{}.{}".format(*sys.version_info)
        raise SetupError(
            f"Landfall needs Python {needed} or later, and this is Python {found}. Install "
            "Python 3.13 from python.org, and run this file with that."
        )


def run_landfall(environment: Environment, arguments: "list[str]") -> int:
    """Run the command in the user's own folder, from which its file names count."""
    command = [environment.program("python"), "-P", "-m", "planner", *arguments]
    if sys.platform != "win32":
        os.execv(command[0], command)  # Signals then reach the server itself.
    # Windows cannot replace a process. Ctrl+C reaches both, and the server is left to end first.
    signal.signal(signal.SIGINT, lambda *_: None)
    return subprocess.call(command)


def main(arguments: "list[str]") -> int:
    check_python()
    task = arguments[0] if arguments else None
    if task == "lowest":
        environment = Environment(CHECKOUT / ".venv-lowest")
        requirements = (CHECKOUT / "requirements.txt").read_text(encoding="utf-8")
        environment.prepare(with_tools=True, pins=lowest_versions(requirements))
    else:
        environment = Environment(CHECKOUT / ".venv")
        environment.prepare(with_tools=task in ("test", "check", "setup"))

    if task in ("test", "lowest"):
        return environment.run("python", "-m", "pytest", "-q", *PARALLEL_TESTS, *arguments[1:])
    if task == "check":
        statuses = [environment.run(*check) for check in CHECKS]
        return int(any(statuses))
    if task == "setup":
        return 0
    return run_landfall(environment, arguments)


if __name__ == "__main__":
    try:
        sys.exit(main(sys.argv[1:]))
    except SetupError as error:
        sys.exit(str(error))
    except KeyboardInterrupt:
        sys.exit(130)
