"""The nginx block in docs/serving.md, run as it is printed there, on loopback."""

import contextlib
import http.client
import os
import re
import shutil
import subprocess
from http import HTTPStatus
from urllib.parse import urlsplit

import pytest
from playwright.sync_api import expect

from planner.files.scenarios import read_scenario, write_scenario
from planner.paths import HOME
from tests.browser import driver
from tests.studies import PAPER_800

NGINX = shutil.which("nginx") or shutil.which("/usr/sbin/nginx")
NGINX_BODY_LIMIT_BYTES = 2**20  # Its default.
SETTINGS = """
daemon off;
master_process off;
pid nginx.pid;
events {{}}
http {{
    access_log off;
    client_body_temp_path body;
    proxy_temp_path proxy;
    fastcgi_temp_path fastcgi;
    scgi_temp_path scgi;
    uwsgi_temp_path uwsgi;
    server {{
        listen 127.0.0.1:{port};
        {block}
    }}
}}
"""

pytestmark = pytest.mark.skipif(not (NGINX or os.environ.get("CI")), reason="Needs nginx.")


@pytest.fixture
def block(server):
    manual = (HOME / "docs" / "serving.md").read_text(encoding="utf-8")
    [printed] = re.findall(r"```nginx\n(.*?)```", manual, flags=re.DOTALL)
    return printed.replace("http://127.0.0.1:8501/", server.url)


@contextlib.contextmanager
def proxying(block, folder):
    """Run nginx, and give its port."""
    port = driver.free_port()
    (folder / "nginx.conf").write_text(SETTINGS.format(port=port, block=block), encoding="utf-8")
    command = [NGINX, "-p", str(folder), "-c", "nginx.conf", "-e", "stderr"]
    with subprocess.Popen(command) as process:
        try:
            driver.await_listening(port, process)
            yield port
        finally:
            process.terminate()


def answer_to(port, method, path, headers):
    """Return the status that a browser on another computer would get."""
    host = f"{driver.TEAM_HOST}:{port}"
    with contextlib.closing(http.client.HTTPConnection("127.0.0.1", port, timeout=60)) as proxy:
        proxy.request(method, path, headers={"Host": host, "Origin": f"http://{host}", **headers})
        return proxy.getresponse().status


def opens_a_websocket(port, base_path="/landfall/"):
    handshake = {
        "Connection": "Upgrade",
        "Upgrade": "websocket",
        "Sec-WebSocket-Version": "13",
        "Sec-WebSocket-Key": "A" * 22 + "==",
    }
    status = answer_to(port, "GET", f"{base_path}_stcore/stream", handshake)
    return status == HTTPStatus.SWITCHING_PROTOCOLS


def test_a_study_is_opened_shared_and_saved_through_the_proxy(
    block, visitor, browser_without_webgl, tmp_path
):
    study = PAPER_800.changed(name="By proxy")
    large_file = tmp_path / "study.json"
    large_file.write_bytes(write_scenario(study) + b" " * 2 * NGINX_BODY_LIMIT_BYTES)
    with proxying(block, tmp_path) as port:
        url = f"http://{driver.TEAM_HOST}:{port}/landfall/"
        visit = visitor(url, browser_without_webgl).open("limits").press("Open")
        visit.page.locator(".st-key-menu_open input[type=file]").set_input_files(large_file)
        visit.press("Open this study").go("Network").go("Compare").press("Share")
        link = visit.page.get_by_label("Link", exact=True).input_value()
        assert urlsplit(link).path == "/landfall/compare"
        expect(visit.page.get_by_text("itself running Landfall")).to_have_count(0)
        visit.press("Copy link")
        expect(visit.page.get_by_role("button", name="Copied")).to_be_visible()

        visit.page.goto(link)
        with visit.settle().page.expect_download() as saved:
            visit.press("Save")
        assert read_scenario(saved.value.path().read_bytes()) == study
        visit.page.goto("about:blank")


def test_the_block_also_serves_the_root_of_a_site(block, tmp_path):
    with proxying(block.replace("location /landfall/", "location /"), tmp_path) as port:
        assert opens_a_websocket(port, "/")


@pytest.mark.parametrize(
    ("part", "replacement"),
    [
        (r"(proxy_pass .*)/;", r"\1;"),
        (r"proxy_set_header Host .*", ""),
        (r"\$http_host", "$host"),
        (r"proxy_set_header Upgrade .*", ""),
        (r"proxy_set_header Connection .*", ""),
    ],
)
def test_the_websocket_needs_each_part_that_the_manual_says(block, tmp_path, part, replacement):
    with proxying(block, tmp_path) as port:
        assert opens_a_websocket(port)
    with proxying(re.sub(part, replacement, block), tmp_path) as port:
        assert not opens_a_websocket(port)


def test_a_large_upload_needs_the_body_size(block, tmp_path):
    headers = {"Content-Length": str(NGINX_BODY_LIMIT_BYTES + 1)}
    with proxying(re.sub("client_max_body_size .*", "", block), tmp_path) as port:
        status = answer_to(port, "PUT", "/landfall/_stcore/upload_file", headers)
    assert status == HTTPStatus.REQUEST_ENTITY_TOO_LARGE
