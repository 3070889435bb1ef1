import pytest

from webui.app import create_app
from webui.settings import Settings


@pytest.fixture
def folder(tmp_path):
    return tmp_path / "data"


@pytest.fixture
def client(folder):
    return create_app(Settings(folder)).test_client()
