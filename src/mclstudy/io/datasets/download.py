"""Fetching a data set's files, each whole and verified or not at all."""

from collections.abc import Mapping
from pathlib import Path

from mclstudy.errors import InputError

_TIMEOUT = 30  # seconds of silence


def download(source: str, checksums: Mapping[str, str], folder: Path) -> None:
    """Fetch the files under `source` that `folder` lacks or holds damaged. `checksums` gives each path's SHA-256."""
    import pooch

    files = pooch.create(folder, source.rstrip("/") + "/", registry=dict(checksums))
    for path in checksums:
        address = files.get_url(path)
        logger, was_disabled = pooch.get_logger(), pooch.get_logger().disabled
        logger.disabled = True  # its lines would land in a notebook's output
        try:
            files.fetch(path, downloader=pooch.HTTPDownloader(timeout=_TIMEOUT))
        except OSError as error:  # the errors of `requests` are of this kind too
            cause = error.strerror or type(error).__name__
            status = getattr(getattr(error, "response", None), "status_code", None)
            raise InputError(
                f"Cannot download {address} to {folder}: {f'HTTP status {status}' if status else cause}. "
                "The files fetched so far are kept, so try again."
            ) from error
        except ValueError as error:
            raise InputError(f"{address} does not match its checksum, and was discarded.") from error
        finally:
            logger.disabled = was_disabled
