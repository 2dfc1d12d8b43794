"""What was typed at the desk and belongs to this machine alone: where it publishes, its keys, and its passwords."""

import os
import re
import subprocess
import sys
from pathlib import Path
from typing import Self

from pydantic import BaseModel, ConfigDict, Field, ValidationError

from site_builder.findings import InputError
from site_builder.messages import _, joined, system_cause
from site_builder.publish.atomic import write_atomically
from site_builder.publish.storage import BucketAccess, DeployError

# Beside site.toml and not in .kawaraban/, which anyone may delete. No build reads it, and no server serves it.
PRIVATE_FOLDER = "desk-private"
SECRETS_FILE = f"{PRIVATE_FOLDER}/secrets.json"


class Secrets(BaseModel):
    model_config = ConfigDict(frozen=True, hide_input_in_errors=True)

    target: str = ""  # Only the desk publishes here unasked. A command line names its own.
    endpoint: str = ""
    region: str = ""
    key_id: str = Field(default="", repr=False)
    secret_key: str = Field(default="", repr=False)
    proxy: str = Field(default="", repr=False)  # As HTTPS_PROXY has it, with any login.
    no_proxy: str = ""
    connection_changed_at: float = 0  # When any of the above last changed, in seconds since 1970.
    variables: dict[str, str] = Field(default_factory=dict, repr=False)  # For `${NAME}` in recipients.toml.

    def with_variable(self, name: str, value: str) -> Self:
        """An empty value removes it."""
        variables = {key: each for key, each in (self.variables | {name: value}).items() if each}
        return self.model_copy(update={"variables": variables})


def read_secrets(site: Path) -> Secrets:
    """No error quotes the file."""
    try:
        return Secrets.model_validate_json((site / SECRETS_FILE).read_bytes())
    except (FileNotFoundError, NotADirectoryError):
        return Secrets()
    except OSError as error:
        cause = _("cannot be read ({cause}). Only the account that saved it may.", cause=system_cause(error))
        raise InputError(SECRETS_FILE, cause) from None
    except ValidationError:
        cause = _("is damaged. Remove it, and type the target and the passwords at the desk again.")
        raise InputError(SECRETS_FILE, cause) from None


def write_secrets(site: Path, secrets: Secrets) -> None:
    make_private_folder(site)
    write_atomically(site / SECRETS_FILE, secrets.model_dump_json(indent=2).encode(), durable=True)
    (site / SECRETS_FILE).chmod(0o600)


def make_private_folder(site: Path) -> Path:
    """Closes the folder to other accounts before anything is put in it."""
    folder = site / PRIVATE_FOLDER
    folder.mkdir(mode=0o700, exist_ok=True)
    if sys.platform == "win32":
        is_closed = _close_on_windows(folder)
    else:
        folder.chmod(0o700)
        is_closed = folder.stat().st_mode & 0o077 == 0  # Some shared drives ignore modes.
    if not is_closed:
        cause = _("cannot be closed to other accounts. Keep the site on this computer's own disk.")
        raise InputError(PRIVATE_FOLDER, cause)
    # The folder ignores itself, so it does not matter what the site's own .gitignore says.
    (folder / ".gitignore").write_bytes(b"*\n")
    return folder


def _close_on_windows(folder: Path) -> bool:
    """Closes the folder to other accounts, going by the account's SID.

    A name that the computer shares would mean the computer, and lock the owner out.
    """
    tools = Path(os.environ.get("SYSTEMROOT", "C:/Windows"), "System32")  # Git has another whoami on the PATH.
    account = subprocess.run([tools / "whoami.exe", "/user", "/fo", "csv", "/nh"], capture_output=True).stdout
    sid = re.search(rb'"(S-1-[0-9-]+)"', account)
    if sid is None:
        return False
    only_the_owner = ["/inheritance:r", "/grant:r", f"*{sid[1].decode()}:(OI)(CI)F"]
    return subprocess.run([tools / "icacls.exe", folder, *only_the_owner], capture_output=True).returncode == 0


def has_keys_in_environment() -> bool:
    return bool(os.environ.get("AWS_ACCESS_KEY_ID") or os.environ.get("AWS_PROFILE"))


def endpoint_in_environment() -> str:
    return os.environ.get("AWS_ENDPOINT_URL_S3") or os.environ.get("AWS_ENDPOINT_URL") or ""


def bucket_access(site: Path | None, address: str) -> BucketAccess:
    """What the desk stored for this bucket, less whatever the environment sets. Any other bucket gets nothing."""
    if site is None or not address.startswith("s3://"):
        return BucketAccess()
    try:
        stored = read_secrets(site)
    except InputError as error:
        if has_keys_in_environment():
            return BucketAccess()
        raise DeployError(joined([SECRETS_FILE, error.finding.message], ": ")) from None
    if stored.target.split("/")[:3] != address.split("/")[:3]:
        return BucketAccess()
    uses_stored_keys = not has_keys_in_environment()
    return BucketAccess(
        endpoint="" if endpoint_in_environment() else stored.endpoint,
        region="" if os.environ.get("AWS_DEFAULT_REGION") else stored.region,
        key_id=stored.key_id if uses_stored_keys else "",
        secret_key=stored.secret_key if uses_stored_keys else "",
    )
