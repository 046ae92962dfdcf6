"""Each guard, on a server that the test starts."""

import io
import re
import socket
import zipfile

import psutil
import pytest
from werkzeug.datastructures import FileStorage

from faultbook import FaultbookError, init_workspace
from faultbook.page.app import create_app
from faultbook.page.guards import UPLOAD_BYTES
from faultbook.page.server import serve
from faultbook.page.site import Site
from tests.driving import contents
from tests.page.serving import serving

pytestmark = pytest.mark.slow

BOOK = b"station,start,end\nSampleton,2025-01-20 10:00,2025-01-20 12:00\n"


@pytest.fixture(scope="module")
def server(tmp_path_factory):
    top = tmp_path_factory.mktemp("guards")
    with serving(init_workspace(top / "north"), top / "home") as running:
        yield running.enter()


@pytest.fixture
def untouched(server):
    before = contents(server.folder.parent)
    yield
    assert contents(server.folder.parent) == before


def upload(name, content=BOOK):
    return {"log": "failures", "books": FileStorage(io.BytesIO(content), name)}


def test_it_listens_on_loopback_only(server):
    sockets = psutil.Process(server.process.pid).net_connections()
    listening = {s.laddr for s in sockets if s.status == psutil.CONN_LISTEN}
    assert listening == {("127.0.0.1", server.port)}
    assert re.fullmatch(r"http://127\.0\.0\.1:\d+/\?token=[0-9a-f]{48}", server.address)


def test_every_address_needs_the_token(server, tmp_path, untouched):
    rules = list(create_app(Site(tmp_path, 1, tmp_path, tmp_path)).url_map.iter_rules())
    assert len(rules) > 30
    for rule in rules:
        path = re.sub("<.*?>", "page.css", rule.rule)
        for method in rule.methods:
            answer = server.ask(path, method, Cookie="")
            assert (answer.status, answer.headers["Set-Cookie"]) == (403, None), (method, path)


@pytest.mark.parametrize("token", ["", "0" * 48, "%D0%B6"])
def test_a_wrong_token_is_refused(server, token):
    assert server.ask(f"/?token={token}", Cookie="").status == 403


def test_a_changed_cookie_is_refused(server):
    assert server.ask("/books").status == 200
    assert server.ask("/books", Cookie=server.cookie.replace("=e", "=f", 1)).status == 403


def test_scripts_cannot_read_the_cookie_and_other_sites_cannot_post_with_it(server):
    cookie = server.ask(server.address[server.address.index("/?") :]).headers["Set-Cookie"]
    assert "HttpOnly" in cookie and "SameSite=Lax" in cookie


def test_only_its_own_host_is_answered(server):
    assert server.ask("/", Host=f"localhost:{server.port}").status == 200
    for host in (f"other.example:{server.port}", f"127.0.0.1.example:{server.port}", "127.0.0.1"):
        assert server.ask("/", Host=host).status == 403


@pytest.mark.parametrize(
    "headers",
    [
        {"Origin": "http://other.example"},
        {"Origin": "http://127.0.0.1"},
        {"Origin": "null"},
        {"Sec_Fetch_Site": "cross-site"},
        {"Sec_Fetch_Site": "same-site"},
    ],
)
def test_a_form_from_another_origin_is_refused(server, untouched, headers):
    assert server.post("/delivery/files", upload("book.csv"), **headers).status == 403


@pytest.mark.parametrize("token", ["", "0" * 48])
def test_a_form_without_its_token_is_refused(server, untouched, token):
    assert server.post("/delivery/files", {**upload("book.csv"), "form_token": token}).status == 403


@pytest.mark.parametrize("path", ["/", "/static/page.js", "/nowhere", "/?token=wrong"])
def test_every_answer_has_the_security_headers(server, path):
    headers = server.ask(path).headers
    policy = headers["Content-Security-Policy"]
    assert "default-src 'none'" in policy and "frame-ancestors 'none'" in policy
    assert "unsafe" not in policy
    assert headers["X-Content-Type-Options"] == "nosniff"
    assert (headers["Referrer-Policy"], headers["Cache-Control"]) == ("same-origin", "no-store")


@pytest.mark.parametrize(
    "name",
    [
        *("../outside.csv", "../../params.yaml", "..\\outside.csv", "/outside.csv", "C:book.csv"),
        *("..", ".hidden.csv", "~$book.xlsx", "NUL.csv", "book.csv:stream", "book.csv.", "ж" * 200),
    ],
)
def test_an_uploads_name_cannot_leave_its_folder(server, untouched, name):
    answer = server.post("/delivery/files", upload(name))
    assert answer.status == 422 and "cannot be used as the name of a file" in answer.text


def test_an_upload_can_only_go_to_a_log(server, untouched):
    assert server.post("/delivery/files", {**upload("book.csv"), "log": ".."}).status == 422


@pytest.mark.parametrize(
    "path",
    [
        "/book?log=failures&file=params.yaml",
        "/book?log=failures&file=raw/failures/../../params.yaml",
        "/report/..%2F..%2Fparams.yaml",
        "/static/..%2Fguards.py",
        "/issue/...zip",
        "/bundles/verified/../report.html",
    ],
)
def test_no_address_names_another_file(server, path):
    assert server.ask(path).status == 404


def test_an_upload_over_the_limit_is_refused_before_it_is_read(server, untouched):
    assert server.ask("/delivery/files", "POST", Content_Length=str(UPLOAD_BYTES + 1)).status == 413


def test_a_path_in_a_zip_cannot_leave_its_folder(server, untouched):
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w") as archive:
        archive.writestr("2025Q1-r1/bagit.txt", "")
        archive.writestr("2025Q1-r1/" + "../" * 20 + str(server.folder / "escaped.txt")[1:], "x")
    zips = {n: FileStorage(io.BytesIO(packed.getvalue()), "2025Q1-r1.zip") for n in ("old", "new")}
    answer = server.ask(server.post("/bundles/compare", zips).headers["Location"])
    assert answer.status == 422 and "escaped.txt" in answer.text


@pytest.mark.parametrize("back", ["//other.example/", "https://other.example/", "/\\other.example"])
def test_a_form_leads_back_only_to_this_page(server, back):
    version = re.search(r'name="settings_version" value="(\w+)"', server.ask("/").text)[1]
    answer = server.post("/assumptions", {"back": back, "settings_version": version})
    assert re.match(r"/[^/\\]", answer.headers["Location"])


def test_a_good_upload_passes_all_guards(server):
    own = {"Origin": f"http://127.0.0.1:{server.port}", "Sec_Fetch_Site": "same-origin"}
    assert server.post("/delivery/files", upload("книга 1.csv"), **own).status == 303
    version = re.search(r'name="version" value="(\w+)"', server.ask("/delivery").text)[1]
    assert server.post("/delivery", {"version": version, "accept": ""}, **own).status == 303
    assert (server.folder / "raw/failures/книга 1.csv").read_bytes() == BOOK


def test_a_port_in_use_is_named(tmp_path):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        port = taken.getsockname()[1]
        with pytest.raises(FaultbookError, match=f"Port {port} cannot be used"):
            serve(tmp_path, port, browser=False)
