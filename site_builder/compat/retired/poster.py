"""A sheet of QR codes drawn afresh, where a build now takes each code from its store."""

from site_builder.pages.qr import qr_sheet
from site_builder.pages.views.poster import CodeSheet


def drawn(self: CodeSheet) -> bytes:
    return qr_sheet(self.urls)
