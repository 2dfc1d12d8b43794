"""A published picture has its pixels, the right way up, and nothing else."""

import io

import pytest
from PIL import ExifTags, Image, ImageCms, ImageSequence, PngImagePlugin

from site_builder.findings import InputError
from site_builder.sources.documents.pictures import read_picture

SECRET = "SECRET"
TURNED_LEFT = 6


def saved(image, kind, **options):
    image.save(file := io.BytesIO(), kind, **options)
    return file.getvalue()


def picture(kind):
    """Red on the left and blue on the right as stored, so red above when shown. Every field for text has some."""
    image = Image.new("RGB", (64, 32), "red")
    image.paste("blue", (32, 0, 64, 32))
    exif = Image.Exif()
    exif[ExifTags.Base.Orientation] = TURNED_LEFT
    exif[ExifTags.Base.Artist] = SECRET
    exif[ExifTags.IFD.GPSInfo] = {ExifTags.GPS.GPSLatitude: (34.0, 3.0, 0.0)}
    text = PngImagePlugin.PngInfo()
    text.add_text("Author", SECRET)
    options = {"exif": exif, "comment": SECRET, "xmp": SECRET.encode(), "pnginfo": text}
    options["icc_profile"] = ImageCms.ImageCmsProfile(ImageCms.createProfile("sRGB")).tobytes()
    if kind == "MPO":
        options |= {"save_all": True, "append_images": [image]}
    return saved(image, kind, **options) + SECRET.encode()


def cleaned(site, data):
    return read_picture(site.write("a.png", data), "a.png").data


@pytest.mark.parametrize("kind", ["JPEG", "MPO", "PNG", "WEBP", "GIF"])
def test_metadata_goes_and_the_orientation_stays(site, kind):
    data = cleaned(site, picture(kind))
    assert SECRET.encode() not in data
    image = Image.open(io.BytesIO(data))
    assert not image.getexif()
    assert not image.info.keys() & {"icc_profile", "xmp", "comment", "mp"}
    assert image.size == ((64, 32) if kind == "GIF" else (32, 64))  # A GIF has no orientation.
    assert image.convert("RGB").getpixel((8, 8)) == pytest.approx((255, 0, 0), abs=12)
    assert cleaned(site, picture(kind) + b"other metadata") == data


def test_notices_pages_and_the_logo_are_all_cleaned(site):
    site.write("site.toml", 'logo = "logo.png"')
    site.write("logo.png", picture("PNG"))
    for folder, kind in {"notices": "jpeg", "pages": "webp"}.items():
        site.write(f"content/{folder}/a.{kind}", picture(kind.upper()))
        site.write(f"content/{folder}/a.md", f"![写真](a.{kind})")
    assert site.build().findings == []
    assert [SECRET.encode() in path.read_bytes() for path in site.output.glob("assets/pictures/*")] == [False] * 3


@pytest.mark.parametrize("kind", ["GIF", "PNG", "WEBP"])
def test_animation_and_transparency_stay(site, kind):
    frames = [Image.new("RGBA", (8, 8)) for _ in range(3)]
    for index, frame in enumerate(frames):
        frame.putpixel((index, 0), (255, 0, 0, 255))
    options = {"disposal": 2} if kind == "GIF" else {"lossless": True}
    data = saved(frames[0], kind, save_all=True, append_images=frames[1:], duration=[100, 200, 300], loop=0, **options)
    seen = []
    for frame in ImageSequence.Iterator(Image.open(io.BytesIO(cleaned(site, data)))):
        opaque = [frame.convert("RGBA").getpixel((x, 0))[3] for x in range(3)]
        seen.append((opaque, frame.info["duration"]))
    assert seen == [([255, 0, 0], 100), ([0, 255, 0], 200), ([0, 0, 255], 300)]


@pytest.mark.parametrize(
    ("make", "cause"),
    [
        (lambda: saved(Image.new("1", (8000, 8000)), "PNG"), "too large"),
        (lambda: saved(Image.new("1", (14000, 14000)), "PNG"), "too large"),
        (lambda: picture("JPEG")[:-60], "damaged"),
        (lambda: saved(Image.new("RGB", (8, 8)), "TIFF"), "not a PNG"),
        (lambda: b"", "not a PNG"),
    ],
)
def test_what_cannot_be_cleaned_is_refused(site, make, cause):
    with pytest.raises(InputError, match=cause):
        cleaned(site, make())
