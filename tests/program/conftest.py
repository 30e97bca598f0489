import fcntl
import os

import pytest

from projects import build_copy, call
from support import BUILD, ROOT, SERVER, Runner

# Otherwise Open MPI spends a third of each start in looking for a fast network.
os.environ.setdefault("OMPI_MCA_pml", "ob1")
# Nor need it list the machine's devices.
os.environ.setdefault("HWLOC_PLUGINS_PATH", "/dev/null")
os.environ.setdefault("HWLOC_COMPONENTS", "-linuxio")


@pytest.fixture(scope="session", autouse=True)
def own_core():
    """Keeps all that a file of tests starts on one core that no other file uses, if there is one.

    Ranks take turns quickly on a core of their own. Beside another test, they would wait for a
    whole time slice at each message.
    """
    for core in sorted(os.sched_getaffinity(0)):
        with open(BUILD / f"tests/core_{core}.lock", "w") as lock:
            try:
                fcntl.flock(lock, fcntl.LOCK_EX | fcntl.LOCK_NB)
            except BlockingIOError:
                continue
            os.sched_setaffinity(0, {core})
            yield
            return
    yield


@pytest.fixture(scope="session", autouse=True)
def fork_server():
    yield
    SERVER.stop()


@pytest.fixture
def tmp_path(tmp_path_factory):
    """Pytest's own is named after the test, whose words a message would then hold in any path."""
    return tmp_path_factory.mktemp("t")


@pytest.fixture(autouse=True)
def scratch(tmp_path_factory, monkeypatch):
    """Open MPI can fail to start while another job, in the same TMPDIR, is ending."""
    directory = tmp_path_factory.mktemp("scratch")
    monkeypatch.setenv("TMPDIR", str(directory))
    return directory


@pytest.fixture
def rkdleg(tmp_path):
    runner = Runner(tmp_path)
    yield runner
    runner.kill_all()


@pytest.fixture(scope="module")
def prefix(tmp_path_factory):
    """It is moved after the installation, so no path in it can be absolute."""
    folder = tmp_path_factory.mktemp("installed")
    call("cmake", "--install", BUILD, "--prefix", folder / "first")
    return (folder / "first").rename(folder / "moved here")


@pytest.fixture
def example(prefix, tmp_path):
    def build(name, folder="examples", level=0):
        return build_copy(ROOT / folder / name, prefix, tmp_path, level)

    return build
