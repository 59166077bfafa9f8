import pytest


@pytest.fixture(params=["file", "DataFrame"])
def given(request, tmp_path):
    """A table as a user gives it: as it is, or saved as CSV."""

    def give(frame, name="ratings.csv", index=False):
        if request.param == "DataFrame":
            return frame if index else frame.reset_index(drop=True)
        frame.to_csv(tmp_path / name, index=index)
        return tmp_path / name

    return give
