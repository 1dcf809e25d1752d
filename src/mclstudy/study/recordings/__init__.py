"""The study of the real recordings: `plan` says what runs, `computing` runs it, and `serving` spares the work."""

from mclstudy.study.recordings.headline import headline_errors
from mclstudy.study.recordings.serving import recorded_results

__all__ = ["headline_errors", "recorded_results"]
