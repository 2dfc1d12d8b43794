"""A notice's picture, named as Windows lets people name it."""

from PIL import Image

from site_builder.sources.documents.reading import read_document


def notice(site, text):
    folder = site / "content/notices"
    folder.mkdir(parents=True)
    Image.new("RGB", (2, 2)).save(folder / "IMG_1.JPG", "JPEG")
    (folder / "a.md").write_text(text, encoding="utf-8")
    return read_document(folder / "a.md", "content/notices/a.md", site)


def test_capitals_do_not_count(tmp_path):
    document, findings = notice(tmp_path, "![崖](img_1.jpg)")
    assert (len(document.pictures), findings) == (1, [])


def test_a_place_on_the_editors_computer_is_a_finding(tmp_path):
    _, findings = notice(tmp_path, "# 崖\n![崖](C:\\Users\\a\\IMG_1.JPG)")
    assert [(finding.line, "beside the text" in finding.message) for finding in findings] == [(2, True)]
