import pytest
from hatchling.builders.wheel import WheelBuilder

from projects import ROOT, Project


@pytest.fixture(scope="session")
def wheel(tmp_path_factory):
    """The package as it would be published."""
    (path,) = WheelBuilder(str(ROOT)).build(directory=str(tmp_path_factory.mktemp("dist")))
    return path


@pytest.fixture
def project(tmp_path):
    """A copy of the workflow with the small config and no results."""
    return Project.small(tmp_path / "project")


@pytest.fixture(scope="session")
def original(tmp_path_factory):
    """The small paper, made once on two cores. Read it; to change anything, take `built`."""
    project = Project.small(tmp_path_factory.mktemp("original") / "a project's folder")
    project.snakemake("--cores", "2")
    return project


@pytest.fixture
def built(original, tmp_path):
    """A copy of the small paper, with its .snakemake/."""
    return original.copy(tmp_path / "built")
