"""The file that an editor double-clicks to open the desk."""

import shlex

STEM = "編集画面を開く"
# Any free port, since 8000 may be another program's.
_ARGUMENTS = "-m site_builder serve --open --port 0"
_KEEP_OPEN = "このウィンドウを閉じると、編集画面も終わります。始めてある自動公開は続きます。"
_FAILED = "編集画面を開けませんでした。上の表示を管理者に伝えてください。"
# `%~dp0` is the file's own folder, and `pushd` can enter it on a network drive too.
_BATCH = """\
@echo off
chcp 65001 >nul
pushd "%~dp0"
echo {keep_open}
"{python}" {arguments}
if errorlevel 1 (
  echo {failed}
  pause
)
"""
_SHELL = """\
#!/bin/sh
cd "$(dirname "$0")" || exit
echo {keep_open}
{python} {arguments} || {{ echo {failed}; read -r _; exit 1; }}
"""
# A file manager runs a script with no window to stop it from. `%k` is this file's path.
_DESKTOP = """\
[Desktop Entry]
Type=Application
Name={stem}
Terminal=true
Exec=sh -c "exec sh \\\\"\\\\${{0%%.desktop}}.sh\\\\"" %k
"""


def launchers(platform: str, python: str) -> dict[str, bytes]:
    """The launchers, by name. `python` is spelt out, because its virtual environment is seldom on PATH."""
    words = {"arguments": _ARGUMENTS, "keep_open": _KEEP_OPEN, "failed": _FAILED}
    if platform == "win32":
        batch = _BATCH.format(python=python.replace("%", "%%"), **words)
        return {f"{STEM}.bat": batch.replace("\n", "\r\n").encode()}
    script = _SHELL.format(python=shlex.quote(python), **words).encode(errors="surrogateescape")
    if platform == "darwin":
        return {f"{STEM}.command": script}
    return {f"{STEM}.sh": script, f"{STEM}.desktop": _DESKTOP.format(stem=STEM).encode()}
