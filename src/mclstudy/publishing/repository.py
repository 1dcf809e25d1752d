"""The book's public repository, if it has one. Colab and Binder open notebooks from there."""

import os
from collections.abc import Mapping
from typing import Any, NamedTuple

from mclstudy.support.errors import InputError


class Repository(NamedTuple):
    """An address, and the branch that the site shows."""

    url: str
    branch: str

    @property
    def requirement(self) -> str:
        """What pip takes to install the package from here."""
        return f"git+{self.url}@{self.branch}"

    @property
    def has_colab(self) -> bool:
        """Colab reads from GitHub only."""
        return self.url.startswith("https://github.com/")

    def theme_options(self) -> dict[str, Any]:
        """The settings of sphinx-book-theme that show the buttons."""
        buttons = {"notebook_interface": "jupyterlab", "binderhub_url": "https://mybinder.org"}
        if self.has_colab:
            buttons["colab_url"] = "https://colab.research.google.com"
        return {
            "repository_url": self.url,
            # The notebooks in `book/` are the site's source. `.github/publish-notebooks` puts the clean ones here.
            "repository_branch": "built-notebooks",
            "path_to_docs": "notebooks",
            "use_repository_button": True,
            "launch_buttons": buttons,
        }


def configured_repository(config: Mapping[str, Any]) -> Repository | None:
    """The repository that `_config.yml` names, or else the one whose GitHub workflow builds the site."""
    url, branch = config["repository"]["url"], config["repository"]["branch"]
    if not url and "GITHUB_REPOSITORY" in os.environ:
        url = f"{os.environ.get('GITHUB_SERVER_URL', 'https://github.com')}/{os.environ['GITHUB_REPOSITORY']}"
        branch = os.environ.get("GITHUB_REF_NAME", branch)
    if not url:
        return None
    url = url.rstrip("/").removesuffix(".git")
    if not url.startswith(("https://github.com/", "https://gitlab.com/")) or url.count("/") != 4:
        raise InputError(
            f"The repository in _config.yml must be https://github.com/OWNER/NAME, or GitLab's, not {url}."
        )
    return Repository(url, branch)
