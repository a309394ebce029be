"""`python -m temporal_models`."""

from temporal_models.cli import script

if __name__ == "__main__":
    script()
