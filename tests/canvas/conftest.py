import pytest
from canvas import standin
from canvas.rhinocommon import geometry

from gh_components import samples


@pytest.fixture
def model():
    """The Rhino model, while the stand-in host is in place."""
    with standin.inside_rhino() as document:
        yield document


@pytest.fixture(scope="session")
def canopy():
    return geometry(samples.canopy().decoded())


@pytest.fixture(scope="session")
def net(canopy):
    with standin.inside_rhino():
        return standin.place("quick_net").solve(surface=canopy, spheres=30, saddles="leave")["net"][0]
