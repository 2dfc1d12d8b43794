"""What keeps a stray page, a slip or a colleague's edit from doing harm through the desk."""

import io
import json
from datetime import UTC, datetime, timedelta
from unittest.mock import patch

import pytest
import uvicorn
from PIL import Image

from site_builder.web.request_guard import BODY_LIMIT
from site_builder.web.server import serve

NOTICE = "content/notices/a.md"


def notices(editor):
    return sorted(path.name for path in (editor.site.folder / "content/notices").glob("*"))


def picture(size=(40, 30)):
    data = io.BytesIO()
    Image.new("RGB", size, "blue").save(data, "JPEG")
    return data.getvalue()


def test_it_listens_on_loopback_only(site, monkeypatch):
    bound = []
    monkeypatch.setattr(uvicorn.Server, "run", lambda _, sockets: bound.extend(each.getsockname() for each in sockets))
    serve(site.folder, 0, None, lambda url: None)
    assert [host for host, _ in bound] == ["127.0.0.1"]


@pytest.mark.parametrize(
    ("headers", "status"),
    [
        ({"Host": "elsewhere.example"}, 400),
        ({"Origin": "https://elsewhere.example"}, 403),
        ({"Origin": "null"}, 403),
        ({"Origin": "http://127.0.0.1"}, 403),
        ({"Sec-Fetch-Site": "cross-site"}, 403),
    ],
)
def test_a_form_from_elsewhere_changes_nothing_even_with_the_token(editor, headers, status):
    url, fields = editor.open("document").filled("公開する", title="見出し")
    response = editor.client.post(url, data=fields, headers=headers)
    assert (response.status_code, notices(editor)) == (status, [])
    assert fields["token"][0] not in response.text
    assert editor.client.post(url, data=fields, headers={"Origin": url.partition("/_desk")[0]}).status_code == 200
    assert len(notices(editor)) == 1


@pytest.mark.parametrize("token", ["", "古い"])
def test_a_change_needs_the_token_and_what_was_typed_outlives_a_restart(editor, token):
    refused = editor.open("document").press("公開する", title="見出し", token=token)
    assert (refused.status, refused.value("title"), notices(editor)) == (403, "見出し", [])
    assert "公開用に保存しました" in refused.press("公開する").text


def test_no_script_or_frame_is_given_the_token(editor):
    script = {"Sec-Fetch-Mode": "cors", "Sec-Fetch-Dest": "empty"}
    token = editor.open("document").value("token")
    for response in (
        editor.client.get(editor.url + "document", headers=script),
        editor.client.get(editor.url + "document", headers={"Sec-Fetch-Dest": "iframe"}),
        editor.client.post(editor.url + "document", data={"title": "x"}, headers=script),
    ):
        assert (response.status_code, token in response.text) == (403, False)
    assert "frame-ancestors 'none'" in editor.open().response.headers["Content-Security-Policy"]


def test_uploads_are_limited_in_size_and_kind(editor):
    form = editor.open("document")
    assert form.press("公開する", {"photo": ("a.jpg", bytes(BODY_LIMIT))}, title="x").status == 413
    assert editor.client.post(editor.url + "document", content=iter([b"title=x"])).status_code == 411
    refused = form.press("公開する", {"photo": ("a.jpg", b"<svg/>")}, title="見出し", photo_alt="橋")
    assert "「a.jpg」は画像として読めません" in refused.problem
    assert notices(editor) == []


@pytest.mark.parametrize("screen", ["document", "thresholds", "mend"])
def test_a_name_only_chooses_among_the_screens_own_files(editor, screen):
    private = editor.site.write("private.toml", "not TOML")
    for name in ("private.toml", "rivers/../private.toml", str(private), "content/notices/../../private.toml", "a\0"):
        assert editor.open(screen, file=name).status == 404


def test_no_typed_or_uploaded_name_becomes_a_path(editor):
    form = editor.open("document", kind="page")
    for slug in ("../up", "a/b", "con", ".hidden"):
        assert "アドレスに使えない" in form.press("公開する", title="見出し", slug=slug).problem
    editor.open("document").press("公開する", {"photo": ("../up.jpg", picture())}, title="見出し", photo_alt="橋")
    (photo,) = editor.site.folder.parent.glob(f"{editor.site.folder.name}/**/*.jpg")
    assert (photo.parent.name, photo.name[:6]) == ("notices", "photo-")


def test_a_colleagues_change_is_shown_and_overwritten_only_on_purpose(editor):
    path = editor.site.write(NOTICE, "# 最初\n")
    form = editor.open("document", file=NOTICE)
    path.write_text("# 同僚の変更\n", encoding="utf-8")
    refused = form.press("変更を公開する", title="私の変更")
    assert (refused.status, refused.value("title"), path.read_text(encoding="utf-8")) == (
        409,
        "私の変更",
        "# 同僚の変更\n",
    )
    assert "同僚の変更" in refused.text
    assert refused.press("変更を公開する").status == 409
    refused.press("変更を公開する", overwrite=refused.html.xpath("//input[@name='overwrite']/@value"))
    assert path.read_text(encoding="utf-8") == "# 私の変更\n"


@pytest.mark.parametrize(
    ("screen", "file", "typed"),
    [("settings", "site.toml", {"name": "新"}), ("thresholds", "rivers/shimata.toml", {"standby_0": "1"})],
)
def test_nor_is_a_colleagues_change_to_a_setting(editor, screen, file, typed):
    form = editor.open(screen, file=file)
    theirs = (editor.site.folder / file).read_text(encoding="utf-8") + "# 同僚\n"
    path = editor.site.write(file, theirs)
    assert (form.press("保存して", **typed).status, path.read_text(encoding="utf-8")) == (409, theirs)


def test_a_refused_form_keeps_its_words_its_ticks_and_its_photo(editor):
    typed = {"title": '"<b>見出し', "body": "\n1行目\n</textarea>", "municipalities": "3521000"}
    refused = editor.open("document").press("公開する", {"photo": ("橋.jpg", picture())}, **typed)
    assert "写真の説明" in refused.problem
    assert (refused.value("title"), refused.value("body")) == (typed["title"], typed["body"])
    refused.press("公開する", photo_alt="橋")
    text, photo = notices(editor)
    saved = (editor.site.folder / "content/notices" / text).read_text(encoding="utf-8")
    assert f"![橋]({photo})" in saved
    assert "3521000" in saved


@pytest.mark.parametrize(("fault", "words"), [(OSError("full"), "ディスクの空き"), (KeyError(), "予期しないエラー")])
def test_so_does_one_that_cannot_be_saved(editor, fault, words):
    with patch("site_builder.web.desk.notices.editing.save_text", side_effect=fault):
        failed = editor.open("document").press("公開する", title="見出し")
    assert (failed.status, failed.value("title")) == (500, "見出し")
    assert words in failed.problem


def test_a_double_click_acts_once_and_each_act_is_logged_with_its_time(editor):
    form = editor.open("document")
    first, second = (form.press("公開する", title="通行止め") for _ in range(2))
    assert (first.url, len(notices(editor))) == (second.url, 1)
    first.press("今すぐ終了")
    acts = [
        json.loads(line) for line in (editor.site.folder / "desk-log.jsonl").read_text(encoding="utf-8").splitlines()
    ]
    assert [act["act"] for act in acts] == ["お知らせを公開用に保存しました", "掲載の終了を保存しました"]
    assert abs(datetime.fromisoformat(acts[0]["time"]) - datetime.now(UTC)) < timedelta(minutes=5)
    assert "掲載の終了を保存しました通行止め" in editor.open("log").text


def test_going_back_to_mend_a_notice_makes_no_second_one_unasked(editor):
    form = editor.open("document")
    form.press("公開する", title="通行止")
    refused = form.press("公開する", title="通行止め")
    assert "もう「通行止」を保存しています" in refused.problem
    assert len(list(editor.site.folder.glob("content/notices/*.md"))) == 1
    assert "保存しました：通行止め" in refused.press("公開する").text


def test_too_many_files_are_refused_in_japanese(editor):
    refused = editor.open("document").press("公開する", [("photo", ("a.jpg", b"a"))] * 13)
    assert (refused.status, "12個まで" in refused.response.text) == (413, True)
