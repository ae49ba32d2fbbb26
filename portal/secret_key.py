import os
import secrets
from contextlib import suppress
from pathlib import Path
from tempfile import NamedTemporaryFile


def stored_secret_key(data_dir: Path) -> str:
    """A key made on first use. Linking it into place means that processes starting together agree on one."""
    path = data_dir / "secret-key"
    if not path.exists():
        with NamedTemporaryFile("w", dir=data_dir) as draft, suppress(FileExistsError):
            draft.write(secrets.token_urlsafe(50))
            draft.flush()
            os.link(draft.name, path)
    return path.read_text()
