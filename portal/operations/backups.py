"""One zip holds the database, the stored files, and a manifest with the SHA-256 of each."""

import hashlib
import json
import shutil
import zlib
from collections.abc import Iterable, Iterator
from contextlib import suppress
from pathlib import Path, PurePosixPath
from tempfile import TemporaryDirectory
from typing import IO, Any
from zipfile import BadZipFile, ZipFile

from django.core.files import File
from django.core.files.storage import default_storage
from django.db import connection
from django.utils import timezone

from portal.errors import Refusal
from portal.operations.dumps import dump_database, load_database
from portal.operations.trail import head, seal_trail
from portal.operations.verifying import stored_digest
from portal.workflow.models import Document

FORMAT = 1
MANIFEST, DATABASE, FILES = "manifest.json", "database", "files/"
CHUNK = 2**20

Manifest = dict[str, Any]


def _stored_names(folder: str = "") -> Iterator[str]:
    with suppress(FileNotFoundError):  # nothing has been stored yet
        folders, files = default_storage.listdir(folder)
        yield from (f"{folder}{name}" for name in files)
        for name in folders:
            yield from _stored_names(f"{folder}{name}/")


def _add(archive: ZipFile, name: str, content: IO[bytes]) -> str:
    digest = hashlib.sha256()
    with archive.open(name, "w", force_zip64=True) as member:
        while chunk := content.read(CHUNK):
            digest.update(chunk)
            member.write(chunk)
    return digest.hexdigest()


def _add_files(archive: ZipFile, digests: dict[str, str], names: Iterable[str]) -> None:
    for name in names:
        if FILES + name not in digests:
            with suppress(FileNotFoundError), default_storage.open(name) as file:  # its owner may just have removed it
                digests[FILES + name] = _add(archive, FILES + name, file)


def back_up(path: Path) -> Manifest:
    if path.exists():
        raise Refusal(f"{path} exists already. Give another name.")
    seal_trail()
    digests: dict[str, str] = {}
    about = {"format": FORMAT, "made_at": timezone.now().isoformat(), "database": connection.vendor}
    manifest = {**about, "trail_head": str(head() or ""), "sha256": digests}
    with TemporaryDirectory(dir=path.parent) as scratch:
        draft, dump = Path(scratch, "draft"), Path(scratch, DATABASE)
        draft.touch(0o600)
        with ZipFile(draft, "w") as archive:
            # Before, for a draft's document that is removed meanwhile. After, for whatever is added.
            _add_files(archive, digests, Document.objects.filter(is_submitted=False).values_list("file", flat=True))
            dump_database(dump)
            _add_files(archive, digests, _stored_names())
            with dump.open("rb") as file:
                digests[DATABASE] = _add(archive, DATABASE, file)
            archive.writestr(MANIFEST, json.dumps(manifest, indent=1))
        draft.rename(path)
    return manifest


def _checked_manifest(archive: ZipFile) -> Manifest:
    manifest: Manifest = json.loads(archive.read(MANIFEST))
    if manifest["format"] > FORMAT:
        raise Refusal("A later release made this backup. Upgrade the portal first.")
    if manifest["database"] != connection.vendor:
        raise Refusal(f"This backup is of {manifest['database']}, and the database is {connection.vendor}.")
    for name in {DATABASE, *manifest["sha256"]}:
        stored = PurePosixPath(name.removeprefix(FILES))
        with archive.open(name) as member:
            is_intact = hashlib.file_digest(member, "sha256").hexdigest() == manifest["sha256"][name]  # type: ignore[arg-type]
        if not is_intact or stored.is_absolute() or ".." in stored.parts:
            raise Refusal(f"The backup's {name} has been altered.")
        if name != DATABASE and stored_digest(str(stored)) not in (None, manifest["sha256"][name]):
            raise Refusal(f"The storage holds another {stored}. Restore into empty storage.")
    return manifest


def restore(path: Path) -> Manifest:
    """The database comes last, so a restore that is cut short can be run again."""
    if connection.introspection.table_names():
        raise Refusal("The database has tables. Restore into a new one, before `fcm migrate` or any other command.")
    try:
        archive = ZipFile(path)
        manifest = _checked_manifest(archive)
    except (
        BadZipFile,
        EOFError,
        KeyError,
        NotImplementedError,
        RuntimeError,
        TypeError,
        ValueError,
        zlib.error,
    ) as error:
        raise Refusal(f"{path} is not a backup of the portal, or is damaged.") from error
    with archive, TemporaryDirectory() as scratch:
        copy = Path(scratch, "copy")
        for name in sorted(manifest["sha256"], key=lambda name: name == DATABASE):
            with archive.open(name) as member, copy.open("w+b") as file:
                shutil.copyfileobj(member, file)
                file.seek(0)
                if name != DATABASE and not default_storage.exists(stored := name.removeprefix(FILES)):
                    default_storage.save(stored, File(file))
        load_database(copy)
    return manifest
