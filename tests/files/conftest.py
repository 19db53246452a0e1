import pytest


@pytest.fixture
def write(tmp_path):
    """Puts text or bytes in a scratch file, and gives its path."""

    def write(content, name="model.toml"):
        path = tmp_path / name
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return path

    return write
